using Earshot.Features;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>Shows the way from cepstra to Gaussians, one frame at a time, and back. It is for one thread.</summary>
internal interface IProbe
{
    /// <summary>This many frames share one set of features.</summary>
    int FrameStep { get; }

    void Load(Cepstra cepstra);

    /// <summary>Returns the features of the frames from <c>step × FrameStep</c>.</summary>
    ReadOnlySpan<short> TurnTo(int step);

    /// <summary>Shares a state's claim on the frame among its Gaussians.</summary>
    void Share(Claim state, List<Claim> gaussians);

    /// <summary>Adds the frame's part of the criterion's slope by each cepstrum.</summary>
    /// <param name="featureSlopes">The slope by each feature.</param>
    /// <param name="states">The states' claims on the frame.</param>
    /// <param name="cepstrumSlopes">By frame and cepstrum.</param>
    void Backpropagate(ReadOnlySpan<float> featureSlopes, IEnumerable<Claim> states, Span<float> cepstrumSlopes);
}
