using System.Numerics.Tensors;
using Earshot.Features;

namespace Earshot.Tools.Masters;

/// <summary>A copy of a <see cref="FeatureFrame"/>, whose compensated bands can be exchanged.</summary>
/// <param name="BandsQ8">Compensated and padded. The noisy ones follow them at the same distance.</param>
internal sealed record BandFrame(short[] BandsQ8)
{
    private static readonly short[] Zeros = new short[Frames.BandStride];

    private short[] AttenuationsQ8 { get; init; } = Zeros;

    private short[] NoiseMeanQ8 { get; init; } = Zeros;

    private short[] NoiseDeviationQ8 { get; init; } = Zeros;

    public static BandFrame Of(FeatureFrame frame)
    {
        short[] attenuationsQ8 = new short[Frames.BandStride];
        TensorPrimitives.Subtract<short>(frame.NoisyBandsQ8, frame.CompensatedBandsQ8, attenuationsQ8);
        return new([.. frame.CompensatedBandsQ8])
        {
            AttenuationsQ8 = attenuationsQ8,
            NoiseMeanQ8 = [.. frame.NoiseMeanQ8],
            NoiseDeviationQ8 = [.. frame.NoiseDeviationQ8],
        };
    }

    public void CopyTo(FeatureFrame frame)
    {
        BandsQ8.CopyTo(frame.CompensatedBandsQ8);
        TensorPrimitives.Add<short>(BandsQ8, AttenuationsQ8, frame.NoisyBandsQ8);
        NoiseMeanQ8.CopyTo(frame.NoiseMeanQ8);
        NoiseDeviationQ8.CopyTo(frame.NoiseDeviationQ8);
    }
}
