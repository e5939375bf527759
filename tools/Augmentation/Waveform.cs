using System.Numerics.Tensors;
using Earshot.Audio;

namespace Earshot.Tools.Augmentation;

/// <summary>Operations on floating-point audio at 16 kHz, whose full scale is 1.</summary>
internal static class Waveform
{
    public const int Rate = Recognizer.SampleRate;

    public static float Amplitude(double decibels) => (float)Math.Pow(10, decibels / 20);

    public static float Peak(ReadOnlySpan<float> samples) =>
        samples.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(samples));

    public static float[] FromPcm(ReadOnlySpan<short> samples)
    {
        float[] result = new float[samples.Length];
        TensorPrimitives.ConvertChecked(samples, result.AsSpan());
        TensorPrimitives.Divide(result, Pcm16.FullScale, result);
        return result;
    }

    /// <summary>Scales in place, then rounds and clips to 16 bits.</summary>
    public static short[] ToPcm(Span<float> samples, float gain)
    {
        short[] result = new short[samples.Length];
        TensorPrimitives.Multiply(samples, gain, samples);
        Pcm16.FromFloat(samples, result);
        return result;
    }

    /// <summary>
    /// Fills the destination from a source that plays forwards and backwards in turn, so it never clicks.
    /// </summary>
    public static void Loop(ReadOnlySpan<float> source, int start, Span<float> destination)
    {
        for (bool backwards = false; !destination.IsEmpty; backwards = !backwards, start = 0)
        {
            int count = Math.Min(source.Length - start, destination.Length);
            source.Slice(backwards ? source.Length - count : start, count).CopyTo(destination);
            if (backwards)
            {
                destination[..count].Reverse();
            }

            destination = destination[count..];
        }
    }

    /// <summary>Plays faster or slower, with the pitch and the formants, by cubic interpolation.</summary>
    public static float[] ChangeSpeed(ReadOnlySpan<float> samples, double speed)
    {
        float[] result = new float[(int)(Math.Max(samples.Length - 4, 0) / speed)];
        for (int i = 0; i < result.Length; i++)
        {
            int at = (int)(i * speed);
            float t = (float)(i * speed - at);
            (float a, float b, float c, float d) = (samples[at], samples[at + 1], samples[at + 2], samples[at + 3]);
            result[i] = b + 0.5f * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
        }

        return result;
    }

    /// <summary>The energy of each whole block.</summary>
    public static float[] BlockEnergies(ReadOnlySpan<float> samples, int blockLength)
    {
        float[] energies = new float[samples.Length / blockLength];
        for (int block = 0; block < energies.Length; block++)
        {
            energies[block] = TensorPrimitives.SumOfSquares(samples.Slice(block * blockLength, blockLength));
        }

        return energies;
    }

    /// <summary>From the first to the last 10 ms within 25 dB of the loudest, with the bass taken out.</summary>
    public static (int Start, int End) LoudPart(float[] speech)
    {
        const int BlockLength = Rate / 100;
        if (speech.Length <= BlockLength)
        {
            return (0, speech.Length);
        }

        float[] slopes = new float[speech.Length - 1];
        TensorPrimitives.Subtract(speech.AsSpan(1), speech.AsSpan(..^1), slopes);
        float[] energies = BlockEnergies(slopes, BlockLength);
        float lowest = energies.Max() / 300;
        return (Array.FindIndex(energies, energy => energy >= lowest) * BlockLength,
            (Array.FindLastIndex(energies, energy => energy >= lowest) + 1) * BlockLength);
    }

    /// <summary>The <see cref="LoudPart"/> alone.</summary>
    public static float[] Trim(float[] speech)
    {
        (int start, int end) = LoudPart(speech);
        return speech[start..end];
    }

    /// <summary>Scales the first samples by a gain that moves in a straight line.</summary>
    public static void Ramp(Span<float> samples, int length, float from, float to)
    {
        for (int i = 0; i < Math.Min(length, samples.Length); i++)
        {
            samples[i] *= from + (to - from) * i / length;
        }
    }

    /// <summary>Puts a clip between a lead-in and a tail made of its own quietest stretch.</summary>
    public static float[] PadWithRoomTone(ReadOnlySpan<float> clip, int lead, int tail)
    {
        const int ToneLength = Rate / 10;
        float[] padded = new float[lead + clip.Length + tail];
        float[] energies = BlockEnergies(clip, ToneLength);

        // In a clip that is cut tightly, even the quietest stretch is speech; that gets digital silence.
        if (energies.Length > 0 && energies.Min() < energies.Max() / 100)
        {
            Loop(clip.Slice(TensorPrimitives.IndexOfMin<float>(energies) * ToneLength, ToneLength), 0, padded);
        }

        clip.CopyTo(padded.AsSpan(lead));
        return padded;
    }
}
