using System.Numerics;
using Earshot.Text;

namespace Earshot.Pronunciation;

/// <summary>Spelling suggestions: the words of a large dictionary that are an edit or two from a given one.</summary>
internal static class NearWords
{
    private const int MaxMatches = 3;

    /// <summary>In shorter words, that many slips leave too little to go by.</summary>
    private const int LettersForOneSlip = 2, LettersForTwoSlips = 5;

    /// <summary>The same for a word that may well be meant: nearly any short one is a slip from some surname.</summary>
    private const int LettersForOneLikelySlip = 5, LettersForTwoLikelySlips = 9;

    /// <summary>Without it, two slips lead to a word that has nothing to do with this one.</summary>
    private const int SharedStartOfTwoSlips = 3;

    /// <summary>Those for a word that cannot be said as it is.</summary>
    public static string[] Find(Lexicon lexicon, string word) =>
        Find(lexicon, word, word.Length < LettersForOneSlip ? 0 : word.Length < LettersForTwoSlips ? 1 : 2);

    /// <summary>The word that a slip of the hand probably made into this one, or null.</summary>
    public static string? FindMeant(Lexicon lexicon, string word) =>
        word.Length < LettersForOneLikelySlip ? null : Array.Find(
            Find(lexicon, word, word.Length < LettersForTwoLikelySlips ? 1 : 2),
            other => Spelling.Slips(word, other) == 1 || word.AsSpan().CommonPrefixLength(other) is var shared
                && shared >= SharedStartOfTwoSlips && shared < other.Length);

    /// <summary>
    /// The nearest first. Among equals, those with the same letters, and then those that start and end alike, as slips
    /// are rarer there.
    /// </summary>
    private static string[] Find(Lexicon lexicon, string word, int tolerance)
    {
        uint letters = LettersOf(word);

        // A slip loses at most one letter and gains at most one, which rules out nearly all words at a glance.
        bool MayBeNear(ReadOnlySpan<char> other) =>
            other.Length - word.Length is int gain && Math.Abs(gain) <= tolerance
            && LettersOf(other) is uint otherLetters
            && BitOperations.PopCount(letters & ~otherLetters) <= tolerance - Math.Max(0, gain)
            && BitOperations.PopCount(otherLetters & ~letters) <= tolerance - Math.Max(0, -gain);

        return [.. lexicon.WordsWhere(MayBeNear)
            .Where(other => Spelling.Slips(word, other) <= tolerance)
            .OrderBy(other => Spelling.Slips(word, other))
            .ThenByDescending(other => other.Length == word.Length && LettersOf(other) == letters)
            .ThenByDescending(other => SharedAtEnds(word, other))
            .ThenBy(other => other, StringComparer.Ordinal)
            .Take(MaxMatches)];
    }

    /// <summary>A bit for each letter. Other scripts share the bits, which only makes the filter coarser.</summary>
    private static uint LettersOf(ReadOnlySpan<char> word)
    {
        uint bits = 0;
        foreach (char letter in word)
        {
            bits |= 1u << (letter % 32);
        }

        return bits;
    }

    private static int SharedAtEnds(string a, string b) =>
        a.AsSpan().CommonPrefixLength(b)
        + a.Reverse().Zip(b.Reverse()).TakeWhile(pair => pair.First == pair.Second).Count();
}
