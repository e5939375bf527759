using Earshot.Acoustics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Tests.Unit.Core.Acoustics;

/// <summary>
/// A toy acoustic model that the product has never heard of. State 0 is the pause, and each other state is a tone: one
/// band that stands over the noise.
/// </summary>
internal sealed class ToneModel(int[] bands) : IAcousticModel
{
    public const string Tag = "TONE";

    private const int ClearQ8 = 6 * Fixed.OneQ8;

    public int StateCount => 1 + bands.Length;

    public static ToneModel Read(SectionReader file)
    {
        int[] bands = file[Tag].Array<int>();
        Require.AllWithin(bands, 0, Frames.BandCount - 1, "band of a tone");
        return new ToneModel(bands);
    }

    public void Write(SectionWriter file) => file.Section(Tag, () => file.Array(bands));

    public AcousticModelSummary Describe() => new($"{bands.Length} tones", Bits: 32, bands.Length, ContextFrames: 1);

    public IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null) => new Scorer(bands);

    private sealed class Scorer(int[] bands) : IAcousticScorer
    {
        private FeatureFrames _features = new(0);

        public int FramesReady => _features.FramesReady;

        public void Load(FeatureFrames features) => _features = features;

        public int CostQ8(int frame, int state) => state == 0
            ? 0
            : ClearQ8 + _features[frame].NoiseMeanQ8[bands[state - 1]]
                - _features[frame].NoisyBandsQ8[bands[state - 1]];
    }
}
