using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Neural;

/// <summary>
/// A <see cref="NeuralModel"/>'s scorer of a stream. It keeps a ring of embeddings, and no old costs.
/// </summary>
internal sealed class StreamingNeuralScorer(NeuralModel model, LogMath math) : IStreamingScorer
{
    private readonly EncoderStream _stream = new(model.Encoder, math);
    private readonly OutputCache _costs = new(model.Output);
    private readonly short[] _embeddings = new short[IStreamingScorer.RingSteps * model.Encoder.Width];

    /// <summary>
    /// The phone loop asks for most pdfs of the newest step, and all at once are several times faster.
    /// </summary>
    private readonly short[] _newestQ8 = new short[model.StateCount];

    public int FramesReady { get; private set; }

    public int LookAheadSteps => model.Encoder.LookAheadSteps;

    public void Start(int step)
    {
        FramesReady = step;
        _stream.Reset();
        _costs.Clear();
    }

    public bool Accept(FeatureFrame frame)
    {
        if (!_stream.Accept(frame))
        {
            return false;
        }

        _stream.Embedding.CopyTo(Row(FramesReady++));
        model.Output.Apply(_stream.Embedding, _newestQ8);
        return true;
    }

    public ReadOnlySpan<short> EmbeddingOf(int step) => Row(step);

    public int CostQ8(int frame, int state) =>
        frame == FramesReady - 1 ? -_newestQ8[state]
        : _costs.TryGet(frame, state, out int costQ8) ? costQ8
        : _costs.Compute(frame, state, Row(frame));

    private Span<short> Row(int step) =>
        _embeddings.AsSpan((step & (IStreamingScorer.RingSteps - 1)) * model.Encoder.Width, model.Encoder.Width);
}
