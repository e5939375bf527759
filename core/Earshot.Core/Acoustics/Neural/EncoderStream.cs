using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Nnet;

namespace Earshot.Acoustics.Neural;

/// <summary>
/// An <see cref="Encoder"/> on one stream: frames go in, and each third gives an embedding, in fixed memory.
/// </summary>
internal sealed class EncoderStream
{
    private readonly Encoder _encoder;
    private readonly LogMath _math;
    private readonly short[] _windowQ8 = new short[NetworkInput.WindowFrames * NetworkInput.RowLength];
    private readonly short[] _stepQ8 = new short[NetworkInput.StepLength + Simd.ShortLanes];
    private readonly short[][] _histories;
    private readonly short[] _hidden = new short[Int8Linear.MaxInputs];
    private readonly short[] _residual;
    private readonly short[] _branch;

    /// <summary>
    /// The frames so far, until the first embedding; from then on, those of the step under way are added.
    /// </summary>
    private int _frames;

    public EncoderStream(Encoder encoder, LogMath math)
    {
        (_encoder, _math) = (encoder, math);
        _histories = Array.ConvertAll(encoder.Blocks, block => new short[block.Memory.TapsQ12.Length]);
        (_residual, _branch) = (new short[encoder.Width], new short[encoder.Width]);
    }

    /// <summary>The last one, in the format of <see cref="LayerNorm"/>'s outputs.</summary>
    public ReadOnlySpan<short> Embedding => _branch;

    /// <summary>Starts a new stream. Its first frame stands in for all before it.</summary>
    public void Reset() => _frames = 0;

    /// <summary>Takes the next frame, and says whether that gave the next step's <see cref="Embedding"/>.</summary>
    public bool Accept(FeatureFrame frame)
    {
        Span<short> newestQ8 = _windowQ8.AsSpan(^NetworkInput.RowLength);
        _windowQ8.AsSpan(NetworkInput.RowLength).CopyTo(_windowQ8);
        NetworkInput.WriteRow(frame, _math, newestQ8);
        for (int row = 0; _frames == 0 && row < NetworkInput.WindowFrames; row++)
        {
            newestQ8.CopyTo(_windowQ8.AsSpan(row * NetworkInput.RowLength));
        }

        if (++_frames % NetworkInput.StepFrames != 0)
        {
            return false;
        }

        RunStep(isFirst: _frames == NetworkInput.StepFrames);
        bool isReady = _frames > _encoder.LookAheadSteps * NetworkInput.StepFrames;
        _frames = Math.Min(_frames, (_encoder.LookAheadSteps + 1) * NetworkInput.StepFrames);
        return isReady;
    }

    /// <summary>Fills a span with an utterance's embeddings, as a stream of its own that starts at a step.</summary>
    public void Embed(FeatureFrames features, int firstStep, Span<short> embeddings)
    {
        Reset();
        for (int frame = firstStep * NetworkInput.StepFrames; !embeddings.IsEmpty; frame++)
        {
            // The last frame stands in for the look-ahead beyond it.
            if (Accept(features[Math.Min(frame, features.FramesReady - 1)]))
            {
                Embedding.CopyTo(embeddings);
                embeddings = embeddings[_encoder.Width..];
            }
        }
    }

    private void RunStep(bool isFirst)
    {
        NetworkInput.Splice(_windowQ8, _stepQ8);
        Int8Linear convolution = _encoder.Convolution;
        for (int position = 0; position < Encoder.PositionCount; position++)
        {
            ReadOnlySpan<short> bandsQ8 = _stepQ8.AsSpan(position * Encoder.StrideBands * NetworkInput.Channels);
            convolution.Apply(bandsQ8, _hidden.AsSpan(position * convolution.OutputCount), lowest: 0);
        }

        _encoder.Input.Apply(_hidden, _branch);
        _residual.AsSpan().Clear();
        AddBranch();
        for (int i = 0; i < _histories.Length; i++)
        {
            MemoryBlock block = _encoder.Blocks[i];
            block.Memory.Apply(_histories[i], _residual, isFirst);
            LayerNorm.Apply(_residual, _branch);
            block.Expand.Apply(_branch, _hidden, lowest: 0);
            block.Project.Apply(_hidden, _branch);
            AddBranch();
        }

        LayerNorm.Apply(_residual, _branch);
    }

    private void AddBranch()
    {
        Vector128<short> limit = Simd.All(LayerNorm.InputLimit);
        for (nint i = 0; i < _residual.Length; i += Simd.ShortLanes)
        {
            Vector128<short> sums = Vector128.AddSaturate(Simd.Load<short>(_residual, i), Simd.Load<short>(_branch, i));
            Simd.Store(Vector128.Clamp(sums, -limit, limit), _residual, i);
        }
    }
}
