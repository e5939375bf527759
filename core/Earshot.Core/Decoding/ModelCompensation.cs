using Earshot.Acoustics;
using Earshot.Acoustics.Gmm;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Decoding;

/// <summary>Scores each frame of an utterance with that frame's noise in the model's means.</summary>
/// <param name="scorer">Moves the means.</param>
/// <param name="pipeline">It has made the cepstra, and left the noise in them.</param>
internal sealed class ModelCompensation(LogAddScorer scorer, FeaturePipeline pipeline) : IStateScorer
{
    private (Utterance Frames, Cepstra Cepstra) _utterance;
    private int _frame;

    public int FrameCount => _utterance.Cepstra.FrameCount;

    /// <summary>Turns to the pipeline's last utterance.</summary>
    public ModelCompensation Load(Utterance utterance, Cepstra cepstra)
    {
        (_utterance, _frame) = ((utterance, cepstra), int.MaxValue);
        return this;
    }

    public int CostQ8(int frame, int state)
    {
        if (frame != _frame)
        {
            TurnTo(frame);
        }

        return scorer.CostQ8(frame, state);
    }

    private void TurnTo(int frame)
    {
        if (frame < _frame)
        {
            // A second search must meet the same means as the first.
            scorer.Load(_utterance.Cepstra);
        }

        BandValues<short> noiseQ8 = default, flatQ8 = default;
        pipeline.Normalize(_utterance.Frames[frame].NoiseMeanQ8, noiseQ8);
        scorer.Surround(noiseQ8, flatQ8);
        _frame = frame;
    }
}
