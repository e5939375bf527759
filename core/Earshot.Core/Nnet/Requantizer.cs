using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Nnet;

/// <summary>
/// Per-channel requantisation of a layer's 32-bit sums: ⌊sum × scale⌋ / 2^shift + bias, saturated to 16 bits.
/// </summary>
internal sealed class Requantizer
{
    public const int MaxChannels = 1 << 16;
    public const int MaxShift = 20;

    public Requantizer(short[] scalesQ15, short[] biases, int shift)
    {
        Require.Within(biases.Length, 1, MaxChannels, "layer size");
        Require.Table(scalesQ15, biases.Length, 0, short.MaxValue, "layer scales");
        Require.Within(shift, 1, MaxShift, "layer scale");
        (ScalesQ15, Biases, Shift) = (scalesQ15, biases, shift);
    }

    public short[] ScalesQ15 { get; }

    /// <summary>In the outputs' format.</summary>
    public short[] Biases { get; }

    public int Shift { get; }

    public int ChannelCount => Biases.Length;

    public static Requantizer Read(FieldReader fields) =>
        new(fields.Array<short>(), fields.Array<short>(), fields.Int());

    public void Write(SectionWriter file)
    {
        file.Array(ScalesQ15);
        file.Array(Biases);
        file.Int(Shift);
    }

    public short Apply(int sum, int channel) => short.CreateSaturating(
        Fixed.RoundShift((int)((long)sum * ScalesQ15[channel] >> 15), Shift) + Biases[channel]);

    /// <summary>Eight channels, from the given one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<short> Apply((Vector128<int> Lower, Vector128<int> Upper) sums, int channel)
    {
        (Vector128<int> lowerQ15, Vector128<int> upperQ15) = Vector128.Widen(Simd.Load<short>(ScalesQ15, channel));
        (Vector128<int> lowerBiases, Vector128<int> upperBiases) = Vector128.Widen(Simd.Load<short>(Biases, channel));
        return Simd.Narrow(
            Simd.RoundShift(Simd.ScaleQ15(sums.Lower, lowerQ15), Shift) + lowerBiases,
            Simd.RoundShift(Simd.ScaleQ15(sums.Upper, upperQ15), Shift) + upperBiases);
    }
}
