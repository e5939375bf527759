using System.Numerics.Tensors;
using Earshot.Features;

namespace Earshot.Tools.Adaptation.Acoustics;

/// <summary>Forward and backward passes between cepstra and Gaussians, frame by frame, for one thread.</summary>
internal interface IDifferentiableScorer
{
    /// <summary>This many frames share one set of features.</summary>
    int FrameStep { get; }

    void Load(Cepstra cepstra);

    /// <summary>Returns the features of the frames from <c>step × FrameStep</c>.</summary>
    ReadOnlySpan<short> TurnTo(int step);

    /// <summary>Shares a state's occupancy of the frame among its Gaussians.</summary>
    void Share(Occupancy state, List<Occupancy> gaussians);

    /// <summary>
    /// Adds the frame's part of the criterion's gradient by the cepstra, which is by frame and cepstrum.
    /// </summary>
    void Backpropagate(ReadOnlySpan<float> featureGradient, Occupancy[] states, Span<float> cepstrumGradient);

    /// <summary>
    /// Adds the gradient by a stack of frames to an utterance's, whose ends stand in for more frames.
    /// </summary>
    static void Unstack(ReadOnlySpan<float> stack, int frame, Span<float> cepstrumGradient)
    {
        const int Width = Frames.CepstrumCount;
        for (int i = 0, context = stack.Length / Width / 2; i <= 2 * context; i++)
        {
            int neighbour = Math.Clamp(frame - context + i, 0, cepstrumGradient.Length / Width - 1);
            Span<float> own = cepstrumGradient.Slice(neighbour * Width, Width);
            TensorPrimitives.Add(own, stack.Slice(i * Width, Width), own);
        }
    }
}
