using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Neural;

/// <summary>
/// A <see cref="NeuralModel"/>'s scorer of a stream. It keeps a ring of embeddings, and a shorter one of outputs.
/// </summary>
internal sealed class StreamingNeuralScorer(NeuralModel model, LogMath math) : IStreamingScorer
{
    /// <summary>7.7 s, which holds most phrases. A search that goes back further computes its outputs again.</summary>
    private const int RecentSteps = 256;

    private readonly int _pdfCount = model.StateCount;
    private readonly EncoderStream _stream = new(model.Encoder, math);
    private readonly OutputCache _costs = new(model.Output);
    private readonly short[] _embeddings = new short[IStreamingScorer.RingSteps * model.Encoder.Width];

    /// <summary>
    /// The phone loop asks for most pdfs of the newest step, and all at once are several times faster.
    /// </summary>
    private readonly short[] _recentQ8 = new short[RecentSteps * model.StateCount];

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

        model.Output.Apply(_stream.Embedding, _recentQ8.AsSpan(RecentRow(FramesReady)));
        _stream.Embedding.CopyTo(Row(FramesReady++));
        return true;
    }

    public ReadOnlySpan<short> EmbeddingOf(int step) => Row(step);

    public int CostQ8(int frame, int state) =>
        FramesReady - frame <= RecentSteps ? -_recentQ8[RecentRow(frame) + state] : OldCostQ8(frame, state);

    private int OldCostQ8(int step, int pdf) =>
        _costs.TryGet(step, pdf, out int costQ8) ? costQ8 : _costs.Compute(step, pdf, Row(step));

    private int RecentRow(int step) => (step & (RecentSteps - 1)) * _pdfCount;

    private Span<short> Row(int step) =>
        _embeddings.AsSpan((step & (IStreamingScorer.RingSteps - 1)) * model.Encoder.Width, model.Encoder.Width);
}
