using Earshot.Features;
using Earshot.Tools.Aligning;
using Earshot.Tools.Augmentation;

namespace Earshot.Trainer.Data;

/// <summary>
/// A weighted sampler of command-sized excerpts. Most are cut at pauses, and so sound as if they were said alone.
/// </summary>
internal sealed class ExcerptSampler
{
    private const int ClearPauseFrames = 10;
    private const int LongestFrames = 5 * Frames.PerSecond;

    /// <summary>A longer phone has taken in a noise, or words that the transcript lacks.</summary>
    private const int LongestPhoneFrames = 55;

    /// <summary>A speaker with more than this is heard no more often for it.</summary>
    private const double MostSpeakerFrames = 25 * 60 * Frames.PerSecond;

    /// <summary>A text that is said more often than this counts by the square root of its surplus.</summary>
    private const double MostRepeats = 800;

    private const double RunOnShare = 0.4;

    /// <summary>Those cut to a few words at any boundary: sentences alone have too few short phrases.</summary>
    private const double ShortShare = 0.12;

    private readonly Excerpt[] _phrases;
    private readonly double[] _cumulativeWeights;

    /// <param name="weightOf">How often a clip's manifest was named.</param>
    public ExcerptSampler(IEnumerable<AlignedClip> clips, Func<AlignedClip, int> weightOf)
    {
        _phrases = [.. clips.SelectMany(Phrases).Where(IsPlausible)];
        Dictionary<string, int> repeats = _phrases.CountBy(phrase => phrase.Source.Clip.Row.Text).ToDictionary();
        Dictionary<string, int> frames = _phrases
            .AggregateBy(phrase => Speakers.Of(phrase.Source.Clip), 0, (sum, phrase) => sum + FrameCount(phrase))
            .ToDictionary();
        double total = 0;
        _cumulativeWeights = Array.ConvertAll(_phrases, phrase => total += weightOf(phrase.Source)
            * Math.Min(MostSpeakerFrames / frames[Speakers.Of(phrase.Source.Clip)], 1)
            * Math.Sqrt(Math.Min(MostRepeats / repeats[phrase.Source.Clip.Row.Text], 1))
            * Math.Max((double)FrameCount(phrase) / LongestFrames, 1));
        Hours = frames.Values.Sum(count => count / 3600.0 / Frames.PerSecond);
    }

    public double Hours { get; }

    public int PhraseCount => _phrases.Length;

    /// <summary>Each aligned clip once, with all its words.</summary>
    public IEnumerable<Excerpt> WholeClips => _phrases.Where(phrase => phrase.FirstWord == 0)
        .Select(phrase => phrase with { WordCount = phrase.Source.Words.Length });

    public Excerpt Draw(Random random)
    {
        int found = Array.BinarySearch(_cumulativeWeights, random.NextDouble() * _cumulativeWeights[^1]);
        int index = found < 0 ? ~found : found;
        Excerpt excerpt = _phrases[index];
        while (++index < _phrases.Length && ReferenceEquals(_phrases[index].Source, excerpt.Source)
            && _phrases[index].FirstWord == excerpt.EndWord
            && _phrases[index].EndFrame - excerpt.FirstFrame <= LongestFrames && random.Chance(RunOnShare))
        {
            excerpt = excerpt with { WordCount = _phrases[index].EndWord - excerpt.FirstWord };
        }

        int count = random.Chance(ShortShare)
            ? Math.Min(random.Next(1, 5), excerpt.WordCount)
            : Math.Clamp(excerpt.WordCount * LongestFrames / FrameCount(excerpt), 1, excerpt.WordCount);
        return new Excerpt(excerpt.Source, excerpt.FirstWord + random.Next(excerpt.WordCount - count + 1), count);
    }

    private static int FrameCount(Excerpt excerpt) => Math.Max(excerpt.EndFrame - excerpt.FirstFrame, 1);

    private static bool IsPlausible(Excerpt phrase) => phrase.Phones() is var phones
        && phones.Zip(phones.Skip(1)).All(pair => pair.Second.Start - pair.First.Start <= LongestPhoneFrames);

    private static IEnumerable<Excerpt> Phrases(AlignedClip clip)
    {
        for (int first = 0, next = 1; next <= clip.Words.Length; next++)
        {
            if (next == clip.Words.Length
                || clip.Words[next].Start.Value - clip.Words[next - 1].End.Value >= ClearPauseFrames)
            {
                yield return new Excerpt(clip, first, next - first);
                first = next;
            }
        }
    }
}
