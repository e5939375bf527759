using System.Runtime.CompilerServices;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Noise;

/// <summary>A frame's log-mel bands, and the noise believed to be in them. Each is padded to whole vectors.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly ref struct NoisyFrame(
    ReadOnlySpan<short> bandsQ8, ReadOnlySpan<short> noiseMeanQ8, ReadOnlySpan<short> noiseDeviationQ8)
{
    private static readonly short[] SilentDeviationsQ8 =
        [.. Enumerable.Repeat<short>(Fixed.OneQ8 / 2, Frames.BandStride)];

    public ReadOnlySpan<short> BandsQ8 { get; } = bandsQ8[..Frames.BandStride];

    public ReadOnlySpan<short> NoiseMeanQ8 { get; } = noiseMeanQ8[..Frames.BandStride];

    public ReadOnlySpan<short> NoiseDeviationQ8 { get; } = noiseDeviationQ8[..Frames.BandStride];

    /// <summary>It is digital silence, which no noise estimator should hear.</summary>
    public bool IsSilent { get; init; }

    /// <summary>The samples that no earlier frame had, if the front end keeps them.</summary>
    public ReadOnlySpan<short> Hop { get; init; }

    /// <summary>Digital silence is its own noise.</summary>
    public static NoisyFrame Silent(ReadOnlySpan<short> bandsQ8) =>
        new(bandsQ8, bandsQ8, SilentDeviationsQ8) { IsSilent = true };
}
