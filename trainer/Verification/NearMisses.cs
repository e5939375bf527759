using System.Collections.Concurrent;
using Earshot.Compiling;
using Earshot.Pronunciation;
using Earshot.Tools.Augmentation;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Verification;

/// <summary>
/// Hard negatives from transcripts: words that are a syllable away from one that was said. The audio stays, and the
/// grammar gets the other word.
/// </summary>
/// <param name="bigrams">The probability of each phone after each, by the earlier one.</param>
internal sealed class NearMisses(ExcerptSampler sampler, Lexicon lexicon, float[] bigrams)
{
    /// <summary>
    /// Those that differ in one phone. Noise often hides one, so more would make every word doubtful.
    /// </summary>
    private const double NearestShare = 0.15;

    /// <summary>One phone of a word so long is a matter of accent, or a slip of the dictionary.</summary>
    private const int LongWordPhones = 7;

    private const double RealWordShare = 0.25;

    /// <summary>Of so many made words the most pronounceable is taken, and of so many real ones the nearest.</summary>
    private const int MadeTries = 6, RealTries = 120;

    private readonly ConcurrentDictionary<string, int[][]> _pronunciations = [];
    private readonly int _phoneCount = (int)Math.Sqrt(bigrams.Length);

    public int[][] Pronounce(string word) => _pronunciations.GetOrAdd(word, lexicon.Find);

    /// <summary>The words of a phrase of the corpus.</summary>
    public string[] AnyPhrase(Random random) => sampler.Draw(random).Text.Split(' ');

    /// <summary>A word, as often as the corpus has it.</summary>
    public string AnyWord(Random random) => random.Pick(AnyPhrase(random));

    /// <summary>The phones of a word that is like this one.</summary>
    public int[] Of(string word, Random random)
    {
        int[][] own = Pronounce(word);
        int least = own[0].Length < LongWordPhones && random.Chance(NearestShare) ? 1 : 2;
        int DistanceOf(int[] other) => own.Min(phones => Distance(phones, other));
        IEnumerable<int[]> Draw(Func<int[]> draw) =>
            Enumerable.Range(0, 10 * RealTries).Select(_ => draw()).Where(other => DistanceOf(other) >= least);

        return (random.Chance(RealWordShare)
            ? Draw(() => Pronounce(AnyWord(random))[0]).Take(RealTries).MinBy(DistanceOf)
            : Edits(own[0], random.Next(7)).MaxBy(Plausibility)) ?? [.. own[0], .. own[0]];

        IEnumerable<int[]> Edits(int[] phones, int kind) => Draw(() => Edit(phones, kind, random)).Take(MadeTries);
    }

    /// <summary>The same word as another dictionary might have it: a long one gains a phone, or has another.</summary>
    public int[][] VariantOf(int[][] own, Random random)
    {
        int[] Vary(int[] phones)
        {
            int at = random.Next(1, phones.Length), phone = random.Pick(Pronounce(AnyWord(random))[0]);
            return [.. phones[..at], phone, .. phones[(at + random.Next(2))..]];
        }

        return own[0].Length < LongWordPhones
            ? own
            : [Enumerable.Repeat(own[0], MadeTries).Select(Vary).MaxBy(Plausibility)!];
    }

    private static int Distance(int[] one, int[] other)
    {
        int[] row = [.. Enumerable.Range(0, other.Length + 1)];
        foreach (int phone in one)
        {
            int diagonal = row[0]++;
            for (int j = 1; j < row.Length; j++)
            {
                (diagonal, row[j]) =
                    (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (phone == other[j - 1] ? 0 : 1)));
            }
        }

        return row[^1];
    }

    /// <summary>A syllable is added at an end, dropped from one, or put in the place of another.</summary>
    private int[] Edit(int[] phones, int kind, Random random)
    {
        int[] donor = Pronounce(AnyWord(random))[0];
        (int taken, int cut) = (Math.Min(random.Next(1, 4), donor.Length), Math.Min(random.Next(1, 4), phones.Length));
        int at = random.Next(phones.Length - cut + 1), from = random.Next(donor.Length - taken + 1);
        return kind switch
        {
            0 or 1 => [.. donor[..taken], .. phones],
            2 => [.. phones, .. donor[^taken..]],
            3 when phones.Length >= cut + 3 => random.Chance(0.6) ? phones[cut..] : phones[..^cut],
            _ => [.. phones[..at], .. donor[from..(from + taken)], .. phones[(at + cut)..]],
        };
    }

    /// <summary>The log probability of its rarest pair of phones.</summary>
    private float Plausibility(int[] phones) => phones.Prepend(BiphoneTying.Silence)
        .Zip(phones.Append(BiphoneTying.Silence), (left, phone) => bigrams[left * _phoneCount + phone])
        .Min();
}
