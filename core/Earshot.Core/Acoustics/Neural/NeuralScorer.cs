using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;

namespace Earshot.Acoustics.Neural;

/// <summary>
/// A <see cref="NeuralModel"/>'s scorer of whole utterances. It keeps the embeddings of the speech region, whose first
/// and last stand in for the pauses outside it.
/// </summary>
internal sealed class NeuralScorer(NeuralModel model, LogMath math) : IAcousticScorer
{
    private readonly EncoderStream _stream = new(model.Encoder, math);
    private readonly short[] _embeddings = new short[NetworkInput.StepsIn(Utterance.MaxFrames) * model.Encoder.Width];

    /// <summary>For each pdf, the last step that it was scored in, and its cost there.</summary>
    private readonly (int Step, int CostQ8)[] _costs = new (int, int)[model.StateCount];

    private int _firstStep;
    private int _stepCount;

    public int FramesReady { get; private set; }

    public void Load(FeatureFrames features)
    {
        (int first, int count) = features.SpeechRegion.GetOffsetAndLength(features.FramesReady);
        FramesReady = NetworkInput.StepsIn(features.FramesReady);
        _firstStep = first / NetworkInput.StepFrames;
        _stepCount = NetworkInput.StepsIn(first + count) - _firstStep;
        _costs.AsSpan().Fill((-1, 0));
        _stream.Embed(features, _firstStep, _embeddings.AsSpan(0, _stepCount * model.Encoder.Width));
    }

    public int CostQ8(int frame, int state)
    {
        ref (int Step, int CostQ8) known = ref _costs[state];
        if (known.Step != frame)
        {
            known = (frame, -model.Output.Apply(EmbeddingOf(frame), state));
        }

        return known.CostQ8;
    }

    private ReadOnlySpan<short> EmbeddingOf(int step) => _embeddings.AsSpan(
        Math.Max(Math.Min(step - _firstStep, _stepCount - 1), 0) * model.Encoder.Width, model.Encoder.Width);
}
