namespace Earshot.Audio.Conversion;

/// <summary>
/// Averages channels so that none cancels or dilutes another: one in opposite phase is inverted, and one that has
/// never carried sound is left out. Choosing the loudest instead would lose a second talker on a channel of their own.
/// </summary>
internal sealed class ChannelMixer(int channels, int blockFrames)
{
    /// <summary>What a block keeps of the past: 5 s of memory, which bridges pauses and follows a new file.</summary>
    private const double Retention = 1 - 1.0 / (5 * FormatConverter.BlocksPerSecond);

    /// <summary>
    /// A channel is inverted below the first correlation, and restored above the second. Between them it stays as it
    /// is, so unrelated noise does not flip it to and fro. A first value nearer zero finds opposite wiring in more
    /// noise, and mistakes more microphones that are merely far apart for it.
    /// </summary>
    private const double Opposed = -0.5, Aligned = 0.1;

    /// <summary>Keeps the sums out of the slow, subnormal numbers in a long silence. It is about −300 dBFS.</summary>
    private const double Negligible = 1e-30;

    private readonly float[] _centred = new float[channels * blockFrames];
    private readonly double[] _sums = new double[blockFrames];
    private readonly double[,] _covariances = new double[channels, channels];

    /// <summary>1, −1, or 0 until the channel has carried sound.</summary>
    private readonly int[] _signs = new int[channels];

    private readonly double[] _weights = new double[channels];
    private bool _hasMixedSound;

    /// <summary>Mixes a block that holds each channel in turn, each as long as the result.</summary>
    public void Mix(ReadOnlySpan<float> block, Span<float> mono)
    {
        int frames = mono.Length;
        Measure(block, frames);
        int sounding = ChooseSigns();
        Span<double> sums = _sums.AsSpan(0, frames);
        sums.Clear();
        for (int channel = 0; channel < channels; channel++)
        {
            double weight = sounding == 0 ? 1.0 / channels : (double)_signs[channel] / sounding;
            AddFading(block.Slice(channel * frames, frames), _hasMixedSound ? _weights[channel] : weight, weight, sums);
            _weights[channel] = weight;
        }

        // The sums' error is far below a float's step, so equal channels come out exactly as they went in.
        _hasMixedSound = sounding > 0;
        for (int i = 0; i < frames; i++)
        {
            mono[i] = (float)sums[i];
        }
    }

    private void Measure(ReadOnlySpan<float> block, int frames)
    {
        for (int channel = 0; channel < channels; channel++)
        {
            ReadOnlySpan<float> samples = block.Slice(channel * frames, frames);
            Span<float> centred = _centred.AsSpan(channel * frames, frames);
            float offset = VectorMath.Mean(samples);
            for (int i = 0; i < frames; i++)
            {
                centred[i] = samples[i] - offset;
            }

            for (int other = 0; other <= channel; other++)
            {
                double covariance = Retention * _covariances[channel, other]
                    + VectorMath.Dot(centred, _centred.AsSpan(other * frames, frames));
                _covariances[channel, other] = _covariances[other, channel] =
                    Math.Abs(covariance) < Negligible ? 0 : covariance;
            }
        }
    }

    /// <summary>Aligns each channel with the strongest, and returns how many have carried sound.</summary>
    private int ChooseSigns()
    {
        int strongest = 0;
        for (int channel = 0; channel < channels; channel++)
        {
            if (_signs[channel] == 0 && Power(channel) > 0)
            {
                _signs[channel] = 1;
            }

            strongest = Power(channel) > Power(strongest) ? channel : strongest;
        }

        for (int channel = 0; channel < channels; channel++)
        {
            if (Power(channel) > 0)
            {
                double correlation = _covariances[channel, strongest] / Math.Sqrt(Power(channel) * Power(strongest));
                _signs[channel] = correlation switch
                {
                    < Opposed => -_signs[strongest],
                    > Aligned => _signs[strongest],
                    _ => _signs[channel],
                };
            }
        }

        return channels - _signs.AsSpan().Count(0);
    }

    private double Power(int channel) => _covariances[channel, channel];

    /// <summary>A weight changes evenly over the block, so that it makes no click.</summary>
    private static void AddFading(ReadOnlySpan<float> samples, double from, double to, Span<double> sums)
    {
        double step = (to - from) / samples.Length;
        double weight = from;
        for (int i = 0; i < samples.Length; i++, weight += step)
        {
            sums[i] += samples[i] * weight;
        }
    }
}
