namespace Earshot.Noise;

/// <summary>A frame's log-mel bands, and the noise believed to be in them. Each is padded to whole vectors.</summary>
internal readonly ref struct NoisyFrame(
    ReadOnlySpan<short> bandsQ8, ReadOnlySpan<short> noiseMeanQ8, ReadOnlySpan<short> noiseDeviationQ8)
{
    public ReadOnlySpan<short> BandsQ8 { get; } = bandsQ8;

    public ReadOnlySpan<short> NoiseMeanQ8 { get; } = noiseMeanQ8;

    public ReadOnlySpan<short> NoiseDeviationQ8 { get; } = noiseDeviationQ8;
}
