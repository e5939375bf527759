using Earshot.Acoustics.Tied;
using Earshot.Features;
using Earshot.Tools.Aligning;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Compiling;
using Earshot.Tools.Masters;

namespace Earshot.Tools.Bridging;

/// <summary>A frame of a take's mean-normalised cepstra, and the state that the clean clip had there.</summary>
internal readonly record struct LabelledFrame(NormalizedCepstra Centred, int Frame, int State);

/// <summary>A shuffle buffer of the frames of recent takes. New takes replace the oldest.</summary>
internal sealed class FramePool
{
    /// <summary>Pauses are nearly half of all frames, and easy.</summary>
    private const double PauseShare = 0.35;

    /// <summary>Commands are short, and their mean is taken from little speech.</summary>
    private const int MostWords = 12;

    private const double NoiseAloneShare = 0.02;
    private const double DisturbanceShare = 0.02;

    private readonly AlignedClip[] _clips;
    private readonly double[] _cumulativeWeights;
    private readonly Augmenter _augmenter;
    private readonly short[] _usualMeanQ5;
    private readonly int _pauseState;
    private readonly int _seed;
    private readonly LabelledFrame[][] _takes;
    private readonly (FeatureExtractor Extractor, SnrMeter Meter)[] _workers;

    private long _takeCount;

    public FramePool(AlignedClip[] clips, Augmenter augmenter, Bridge bridge, int pauseState, int size, int seed)
    {
        (_clips, _augmenter, _pauseState, _seed) = (clips, augmenter, pauseState, seed);
        _usualMeanQ5 = bridge.Features.UsualMeanQ5;
        _workers = Shards.Create(() => (new FeatureExtractor(bridge.FrontEnd), new SnrMeter()));
        _takes = new LabelledFrame[size][];

        // A clip is drawn by the takes that it can fill, and less often the more clips there are that say the same.
        Dictionary<string, int> repeats = clips.CountBy(TextOf).ToDictionary();
        double total = 0;
        _cumulativeWeights = Array.ConvertAll(clips, clip =>
            total += Math.Max(2.0 * clip.Words.Length / MostWords, 1) / Math.Pow(repeats[TextOf(clip)], 0.25));
        Renew(size);

        static string TextOf(AlignedClip clip) => clip.Clip.Row.Text;
    }

    public LabelledFrame[] Frames { get; private set; } = [];

    public void Renew(int count)
    {
        Shards.Run(_workers, count, (worker, i) => _takes[(_takeCount + i) % _takes.Length] =
            MakeTake(worker.Extractor, worker.Meter, Shards.RandomFor(_seed, _takeCount + i)));
        _takeCount += count;
        Frames = [.. _takes.SelectMany(take => take)];
    }

    private LabelledFrame[] MakeTake(FeatureExtractor extractor, SnrMeter meter, Random random)
    {
        AlignedClip clip = PickWords(random);
        Take take = _augmenter.HasNoise && random.Chance(NoiseAloneShare) ? _augmenter.NoiseAlone(meter, random)
            : random.Chance(DisturbanceShare)
                ? new Take(_augmenter.Surround(Disturbances.Make(random), meter, random), 0..0)
            : _augmenter.VaryWhole(clip.Clip.Samples, meter, random);
        Cepstra cepstra = extractor.Extract(take.Samples).Cepstra;
        var normalized = new NormalizedCepstra(cepstra.FrameCount);
        normalized.Load(cepstra, _usualMeanQ5);

        (int start, int length) = take.Speech.GetOffsetAndLength(take.Samples.Length);
        int StateAt(int frame)
        {
            double share = ((frame - AlignedClip.FrameOffset + 0.5) * Features.Frames.Hop - start) / length;
            int own = (int)(share * clip.Clip.Samples.Length / Features.Frames.Hop);
            return share is >= 0 and < 1 ? clip.States[Math.Min(own, clip.States.Length - 1)] : _pauseState;
        }

        return
        [
            .. Enumerable.Range(0, normalized.FrameCount)
                .Select(frame => new LabelledFrame(normalized, frame, StateAt(frame)))
                .Where(frame => frame.State != _pauseState || random.Chance(PauseShare)),
        ];
    }

    private AlignedClip PickWords(Random random)
    {
        int found = Array.BinarySearch(_cumulativeWeights, random.NextDouble() * _cumulativeWeights[^1]);
        AlignedClip clip = _clips[found < 0 ? ~found : found];
        int count = Math.Min(random.Next(2, MostWords + 1), clip.Words.Length);
        return clip.Excerpt(random.Next(clip.Words.Length - count + 1), count);
    }
}
