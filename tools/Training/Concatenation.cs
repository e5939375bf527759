using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Training;

/// <summary>
/// Concatenative augmentation: phrases made of words that were recorded alone. Without them, a model takes the silence
/// around a word for a part of it, and doubts the word in any phrase.
/// </summary>
internal static class Concatenation
{
    private const int WordsPerPhrase = 3;

    /// <summary>Within a phrase, a word loses up to this share of its drawn-out end.</summary>
    private const double LargestLoss = 0.25;

    /// <summary>Three of these still fit an utterance.</summary>
    private const int LongestClipLength = 7 * Waveform.Rate;

    private const int FadeLength = Waveform.Rate / 100;
    private const int MarginLength = Waveform.Rate / 6;

    /// <summary>One phrase for each clip of one word. Every word comes first, in the middle and last.</summary>
    public static Clip[] Make(Clip[] clips, Random random)
    {
        Clip[][] words =
        [
            .. clips.Where(clip => clip.Row.Words.Length == 1 && clip.Samples.Length <= LongestClipLength)
                .GroupBy(clip => clip.Row.Words[0], (_, takes) => takes.ToArray()),
        ];
        random.Shuffle(words);

        IEnumerable<Clip> After(int word) =>
            Enumerable.Range(word + 1, WordsPerPhrase - 1).Select(next => random.Pick(words[next % words.Length]));
        return [.. words.SelectMany((takes, word) => takes.Select(take => Join([take, .. After(word)], random)))];
    }

    private static Clip Join(Clip[] parts, Random random)
    {
        float[] tone = Waveform.PadWithRoomTone(AtOneLevel(parts[0]), MarginLength, 0)[..MarginLength];
        List<float> samples = [.. tone];
        foreach ((int index, Clip part) in parts.Index())
        {
            (int start, int end) = Cropping.FindSpeech(part);
            int lost = index == parts.Length - 1 ? 0 : (int)((end - start) * random.Between(0, LargestLoss));
            Span<float> speech = AtOneLevel(part).AsSpan(start..(end - lost));
            Waveform.Ramp(speech, FadeLength, 0, 1);
            Waveform.Ramp(speech[Math.Max(speech.Length - FadeLength, 0)..], FadeLength, 1, 0);
            samples.AddRange(speech);
        }

        return new Clip(
            parts[0].Row with { Words = [.. parts.SelectMany(part => part.Row.Words)] },
            Waveform.ToPcm([.. samples, .. tone], 0.5f));
    }

    private static float[] AtOneLevel(Clip clip)
    {
        float[] samples = Waveform.FromPcm(clip.Samples);
        float peak = Waveform.Peak(samples) + 1e-9f;
        return Array.ConvertAll(samples, sample => sample / peak);
    }
}
