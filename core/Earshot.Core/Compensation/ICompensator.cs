using Earshot.Noise;

namespace Earshot.Compensation;

/// <summary>A feature compensator: it estimates how much of each log-mel band is noise.</summary>
internal interface ICompensator
{
    /// <summary>Finds how far each band of the clean speech lies below the noisy one.</summary>
    /// <param name="frame">Relative to the speech's level, and within <see cref="SpeechLevel.RangeQ8"/> of it.</param>
    /// <param name="attenuationsQ8">Receives y − x̂, which is never negative.</param>
    void Estimate(NoisyFrame frame, Span<short> attenuationsQ8);
}
