using Earshot.Features;

namespace Earshot.Acoustics;

/// <summary>Model-based compensation: scores each uncompensated frame with its own noise in the model.</summary>
internal sealed class ModelCompensationScorer(IModelCompensator compensator) : IAcousticScorer
{
    private FeatureFrames _features = new(0);
    private int _frame;

    public int FramesReady => _features.FramesReady;

    public void Load(FeatureFrames features) => (_features, _frame) = (features, int.MaxValue);

    public int CostQ8(int frame, int state)
    {
        if (frame < _frame)
        {
            // A second search must meet the same means as the first.
            compensator.Load(_features);
        }

        if (frame != _frame)
        {
            BandValues<short> flatChannelQ8 = default;
            compensator.SetEnvironment(_features[frame].NoiseMeanQ8, flatChannelQ8);
            _frame = frame;
        }

        return compensator.CostQ8(frame, state);
    }
}
