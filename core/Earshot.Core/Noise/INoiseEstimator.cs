namespace Earshot.Noise;

/// <summary>Follows the noise in a run of frames, as one Gaussian over each log-mel band.</summary>
internal interface INoiseEstimator
{
    ReadOnlySpan<short> MeanQ8 { get; }

    /// <summary>The standard deviation, which is above zero.</summary>
    ReadOnlySpan<short> DeviationQ8 { get; }

    /// <summary>Forgets all that it has heard.</summary>
    void Reset();

    /// <summary>Takes the next frame, which may hold speech too.</summary>
    void Update(ReadOnlySpan<short> bandsQ8);
}
