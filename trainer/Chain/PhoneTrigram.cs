using Earshot.Compiling;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Chain;

/// <summary>
/// The denominator's phone language model: a trigram with Witten-Bell interpolation. What it knows of the training
/// texts, the network need not learn, and so stays fair to phrases that they lack.
/// </summary>
internal sealed class PhoneTrigram
{
    private readonly float[] _trigrams;

    public PhoneTrigram(int phoneCount, IEnumerable<List<PhoneSpan>> utterances)
    {
        PhoneCount = phoneCount;
        _trigrams = new float[phoneCount * phoneCount * phoneCount];
        Bigrams = new float[phoneCount * phoneCount];
        float[] unigrams = [.. Enumerable.Repeat(1f, phoneCount)];

        // One utterance's closing silence is the next one's opening, as in a sequence of takes.
        (int left, int phone) = (BiphoneTying.Silence, BiphoneTying.Silence);
        foreach (PhoneSpan next in utterances.SelectMany(phones => phones.Skip(1)))
        {
            _trigrams[(phone * phoneCount + left) * phoneCount + next.Phone]++;
            Bigrams[phone * phoneCount + next.Phone]++;
            unigrams[next.Phone]++;
            (left, phone) = (phone, next.Phone);
        }

        for (phone = 0; phone < phoneCount; phone++)
        {
            float[] allowed = [.. unigrams.Select((count, next) => phone + next == BiphoneTying.Silence ? 0 : count)];
            Span<float> bigrams = Bigrams.AsSpan(phone * phoneCount, phoneCount);
            Interpolate(bigrams, Array.ConvertAll(allowed, count => count / allowed.Sum()));
            for (left = 0; left < phoneCount; left++)
            {
                Interpolate(_trigrams.AsSpan((phone * phoneCount + left) * phoneCount, phoneCount), bigrams);
            }
        }
    }

    public int PhoneCount { get; }

    /// <summary>By phone, and then by the next.</summary>
    public float[] Bigrams { get; }

    /// <summary>The probability of each next phone.</summary>
    public ReadOnlySpan<float> After(int left, int phone) =>
        _trigrams.AsSpan((phone * PhoneCount + left) * PhoneCount, PhoneCount);

    /// <summary>Turns counts into probabilities. The more kinds were seen, the more is left for the unseen.</summary>
    private static void Interpolate(Span<float> counts, ReadOnlySpan<float> lowerOrder)
    {
        // The counts are of a sample that repeats each text a few times.
        const float Repeats = 4;
        float unseen = Repeats * (1 + counts.Length - counts.Count(0)), total = unseen;
        foreach (float count in counts)
        {
            total += count;
        }

        for (int i = 0; i < counts.Length; i++)
        {
            counts[i] = (counts[i] + unseen * lowerOrder[i]) / total;
        }
    }
}
