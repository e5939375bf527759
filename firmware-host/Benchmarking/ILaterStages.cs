using Earshot.Noise;

namespace Earshot.Host.Benchmarking;

/// <summary>The stages after the noise tracker, which charge their own times.</summary>
internal interface ILaterStages
{
    void Add(NoisyFrame frame);

    /// <summary>Ends a stream.</summary>
    void Finish();
}
