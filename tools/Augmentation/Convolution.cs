using System.Numerics;
using System.Numerics.Tensors;
using NAudio.Dsp;
using Complex = NAudio.Dsp.Complex;

namespace Earshot.Tools.Augmentation;

/// <summary>FFT convolution with an impulse response, by overlap-add.</summary>
internal static class Convolution
{
    /// <summary>A transform is slow to set up and holds a buffer, so each thread keeps its own.</summary>
    [ThreadStatic]
    private static Dictionary<int, FftProcessor>? s_transforms;

    /// <summary>The result is as long as the input.</summary>
    public static float[] Apply(ReadOnlySpan<float> samples, ReadOnlySpan<float> response)
    {
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * response.Length));
        FftProcessor fft = TransformOf(size);
        float[] block = new float[size];
        Complex[] gains = new Complex[fft.SpectrumLength], spectrum = new Complex[fft.SpectrumLength];

        // Each forward transform divides by the size, and the inverse undoes only one of them.
        TensorPrimitives.Multiply(response, size, block);
        fft.RealForward(block, gains);

        float[] result = new float[samples.Length];
        int hop = size - response.Length + 1;
        for (int start = 0; start < samples.Length; start += hop)
        {
            Array.Clear(block);
            samples.Slice(start, Math.Min(hop, samples.Length - start)).CopyTo(block);
            fft.RealForward(block, spectrum);
            for (int bin = 0; bin < spectrum.Length; bin++)
            {
                (Complex a, Complex b) = (spectrum[bin], gains[bin]);
                spectrum[bin] = new Complex { X = a.X * b.X - a.Y * b.Y, Y = a.X * b.Y + a.Y * b.X };
            }

            fft.RealInverse(spectrum, block);
            Span<float> place = result.AsSpan(start, Math.Min(size, result.Length - start));
            TensorPrimitives.Add(place, block.AsSpan(0, place.Length), place);
        }

        return result;
    }

    private static FftProcessor TransformOf(int size)
    {
        s_transforms ??= [];
        if (!s_transforms.TryGetValue(size, out FftProcessor? fft))
        {
            s_transforms[size] = fft = new FftProcessor(size, FftWindowType.None);
        }

        return fft;
    }
}
