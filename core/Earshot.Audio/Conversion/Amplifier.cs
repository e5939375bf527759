using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using static Earshot.Audio.Conversion.VectorMath;

namespace Earshot.Audio.Conversion;

/// <summary>A gain stage at 16 kHz. A DC offset is not lifted with the sound: it would use up the room.</summary>
internal sealed class Amplifier
{
    /// <summary>A new gain is reached in 2 ms: without a click, and before much has been clipped.</summary>
    private const int FadeLength = Recognizer.SampleRate / 500;

    /// <summary>What a sample leaves of the offset, which is what lies under 10 Hz.</summary>
    private const float Kept = (float)(1 - Math.Tau * 10 / Recognizer.SampleRate);

    private const float Taken = 1 - Kept, Kept2 = Kept * Kept, Kept3 = Kept2 * Kept, Kept4 = Kept2 * Kept2;

    /// <summary>Keeps the offset out of the slow, subnormal numbers in a long silence.</summary>
    private const double Negligible = 1e-15;

    public double Offset { get; set; }

    public void Amplify(Span<float> block, float formerGain, float gain)
    {
        int fading = formerGain == gain ? 0 : Math.Min(FadeLength, block.Length);
        int head = fading + (block.Length - fading) % (2 * Lanes);
        Fade(block[..head], formerGain, gain);
        if (gain == 1)
        {
            FollowOffset(block[head..]);
        }
        else
        {
            AmplifySteadily(block[head..], gain);
        }

        Offset = Math.Abs(Offset) < Negligible ? 0 : Offset;
    }

    private void Fade(Span<float> samples, float formerGain, float newGain)
    {
        float step = (formerGain - newGain) / FadeLength;
        for (int i = 0; i < samples.Length; i++)
        {
            double gain = newGain + step * Math.Max(FadeLength - i, 0);
            Offset += Taken * (samples[i] - Offset);
            samples[i] = (float)(gain * samples[i] - double.MaxNative(gain - 1, 0) * Offset);
        }
    }

    /// <summary>
    /// <see cref="Fade"/> at one gain, four samples at a time. It follows the offset's drift from where it started,
    /// which is small enough for a float to hold finely.
    /// </summary>
    private void AmplifySteadily(Span<float> samples, float gain)
    {
        Vector128<float> start = Vector128.Create((float)Offset), drift = Vector128.Create((float)(Offset - start[0]));
        Vector128<float> plain = Vector128.Create(Math.Min(gain, 1)), lift = Vector128.Create(Math.Max(gain - 1, 0));
        for (nint i = 0, end = samples.Length; i < end; i += Lanes)
        {
            Vector128<float> values = Simd.Load<float>(samples, i), normalized = values - start;

            // Each lane takes in the lanes before it, and then the past. The index 4 gives zero.
            Vector128<float> drifts = normalized * Taken;
            drifts += Vector128.Shuffle(drifts, Vector128.Create(4, 0, 1, 2)) * Kept;
            drifts += Vector128.Shuffle(drifts, Vector128.Create(4, 4, 0, 1)) * Kept2;
            drifts += drift * Vector128.Create(Kept, Kept2, Kept3, Kept4);
            drift = Vector128.Shuffle(drifts, Vector128.Create(3));
            Simd.Store(values * plain + (normalized - drifts) * lift, samples, i);
        }

        Offset = (double)start[0] + drift[0];
    }

    /// <summary>At a gain of 1 only the last offset matters, so each lane sums its own samples' part in it.</summary>
    private void FollowOffset(ReadOnlySpan<float> samples)
    {
        Vector128<float> start = Vector128.Create((float)Offset);
        Vector128<float> sums = Vector128.Create(0, 0, 0, (float)(Offset - start[0]) / Taken);
        for (nint i = 0, end = samples.Length; i < end; i += 2 * Lanes)
        {
            // Each step waits for the one before, so it takes two vectors.
            Vector128<float> both = (Simd.Load(samples, i) - start) * Kept4 + (Simd.Load(samples, i + Lanes) - start);
            sums = sums * (Kept4 * Kept4) + both;
        }

        Offset = (double)start[0] + Taken * Sum(sums * Vector128.Create(Kept3, Kept2, Kept, 1));
    }
}
