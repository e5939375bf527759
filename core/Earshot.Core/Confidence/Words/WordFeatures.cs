using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Semantics;

namespace Earshot.Confidence.Words;

/// <summary>
/// The verifier's inputs for each part of a candidate: whether it carries meaning, and how near its rivals in the
/// grammar come. Where a phrase has slots, they and the intent are its meaning; otherwise the words are.
/// </summary>
internal sealed class WordFeatures
{
    public const int Length = 8;

    /// <summary>A rival that is further behind is none.</summary>
    public const int RivalBeamQ8 = 12 * Fixed.OneQ8;

    /// <summary>A longer phrase is a dictation, in which every word counts. It bounds the time.</summary>
    private const int MostWords = 32;

    private readonly Candidate _candidate;

    /// <summary>
    /// For each word, and each place before or after one: how far behind is the best reading that differs there.
    /// </summary>
    private readonly int[] _harmfulQ8, _harmlessQ8;

    public WordFeatures(CompiledGrammar grammar, Candidate candidate)
    {
        ReadOnlySpan<int> words = candidate.Readings[0];
        _candidate = candidate;
        IsOptional = new bool[words.Length];
        (_harmfulQ8, _harmlessQ8) = (new int[2 * words.Length + 1], new int[2 * words.Length + 1]);
        Array.Fill(_harmfulQ8, RivalBeamQ8);
        Array.Fill(_harmlessQ8, RivalBeamQ8);
        Interpretation? meaning =
            words.Length <= MostWords ? grammar.Semantics?.Interpret([.. words], grammar.Words) : null;
        bool Keeps(int[] other) => meaning!.Agrees(grammar.Semantics!.Interpret(other, grammar.Words));

        for (int i = 0; meaning is not null && i < words.Length; i++)
        {
            IsOptional[i] = Keeps([.. words[..i], .. words[(i + 1)..]]);
        }

        // In a loop with no slot, such as one of digits, any word can be left out, and each one counts.
        bool hasSlots = meaning?.Slots.Count > 0, hasFrame = words.Length > 1 && IsOptional.Contains(false);
        if (!hasSlots && !hasFrame)
        {
            Array.Clear(IsOptional);
        }

        for (int rank = 1; rank < candidate.Readings.Count && candidate.Readings.BehindQ8(rank) < RivalBeamQ8; rank++)
        {
            ReadOnlySpan<int> other = candidate.Readings[rank];
            (int head, int tail) = Shared(words, other);
            bool isInsertionOrDeletion = head + tail == Math.Min(words.Length, other.Length);
            bool isHarmless =
                meaning is not null && (hasSlots || (hasFrame && isInsertionOrDeletion)) && Keeps([.. other]);
            Note(isHarmless ? _harmlessQ8 : _harmfulQ8, head, words.Length - tail, candidate.Readings.BehindQ8(rank));
        }
    }

    /// <summary>For each word: the phrase means the same without it.</summary>
    public bool[] IsOptional { get; }

    public void Write(PhrasePart part, Span<short> featuresQ8, LogMath math)
    {
        int place = 2 * part.Position + (part.IsPause ? 0 : 1);
        var row = new FeatureRow(featuresQ8, math);
        row.Add(part.IsPause);
        row.Add(!part.IsPause && IsOptional[part.Position]);
        row.Add(part.Position == 0);
        row.Add(part.FirstPhone + part.PhoneCount == _candidate.Phones.Count);
        row.AddLog(part.PhoneCount, usualBits: 2);
        row.Add((RivalBeamQ8 - _harmfulQ8[place]) / 4);
        row.Add(math.NegativeExpQ15(_harmfulQ8[place] / 2) >> 6);
        row.Add((RivalBeamQ8 - _harmlessQ8[place]) / 4);
    }

    /// <summary>The words that two phrases share at their start, and of the rest at their end.</summary>
    private static (int Head, int Tail) Shared(ReadOnlySpan<int> one, ReadOnlySpan<int> other)
    {
        (int head, int tail) = (one.CommonPrefixLength(other), 0);
        while (head + tail < Math.Min(one.Length, other.Length) && one[^(tail + 1)] == other[^(tail + 1)])
        {
            tail++;
        }

        return (head, tail);
    }

    /// <summary>A reading that only adds words casts its doubt on those beside them.</summary>
    private static void Note(int[] marginsQ8, int firstWord, int endWord, int behindQ8)
    {
        (int first, int last) =
            firstWord < endWord ? (2 * firstWord + 1, 2 * endWord - 1) : (2 * firstWord - 1, 2 * firstWord + 1);
        for (int place = Math.Max(first, 0); place <= Math.Min(last, marginsQ8.Length - 1); place++)
        {
            marginsQ8[place] = Math.Min(marginsQ8[place], behindQ8);
        }
    }
}
