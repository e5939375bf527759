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
    private readonly OutputCache _costs = new(model.Output);
    private int _firstStep;
    private int _stepCount;

    public int FramesReady { get; private set; }

    public void Load(FeatureFrames features)
    {
        (int first, int count) = features.SpeechRegion.GetOffsetAndLength(features.FramesReady);
        FramesReady = NetworkInput.StepsIn(features.FramesReady);
        _firstStep = first / NetworkInput.StepFrames;
        _stepCount = NetworkInput.StepsIn(first + count) - _firstStep;
        _costs.Clear();
        _stream.Embed(features, _firstStep, _embeddings.AsSpan(0, _stepCount * model.Encoder.Width));
    }

    public int CostQ8(int frame, int state) =>
        _costs.TryGet(frame, state, out int costQ8) ? costQ8 : _costs.Compute(frame, state, EmbeddingOf(frame));

    private ReadOnlySpan<short> EmbeddingOf(int step) => _embeddings.AsSpan(
        Math.Max(Math.Min(step - _firstStep, _stepCount - 1), 0) * model.Encoder.Width, model.Encoder.Width);
}
