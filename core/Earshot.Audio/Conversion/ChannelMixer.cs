using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using static Earshot.Audio.Conversion.VectorMath;

namespace Earshot.Audio.Conversion;

/// <summary>
/// A downmix in which no channel cancels or dilutes another: one in opposite phase is inverted, and one that has never
/// carried sound is left out. Choosing the loudest instead would lose a second talker on a channel of their own.
/// </summary>
internal sealed class ChannelMixer(int channels, int blockFrames)
{
    /// <summary>5 s, which bridges pauses and follows a new file.</summary>
    private const double MemoryBlocks = 5 * FormatConverter.BlocksPerSecond;

    /// <summary>
    /// A channel is inverted below the first correlation, and restored above the second. Between them it stays as it
    /// is, so unrelated noise does not flip it to and fro. A first value nearer zero finds opposite wiring in more
    /// noise, and mistakes more microphones that are merely far apart for it.
    /// </summary>
    private const double Opposed = -0.5, Aligned = 0.1;

    /// <summary>While every correlation is at least this far from zero, no sign is about to change.</summary>
    private const double Settled = 0.8;

    /// <summary>Then one block in this many is measured. More saves little, and is later to see a change.</summary>
    private const int SettledInterval = 4;

    /// <summary>Keeps the sums out of the slow, subnormal numbers in a long silence. It is about −300 dBFS.</summary>
    private const double Negligible = 1e-30;

    private readonly double[,] _covariances = new double[channels, channels];

    /// <summary>1, −1, or 0 until the channel has carried sound.</summary>
    private readonly int[] _signs = new int[channels];

    /// <summary>Those of the block before, from which a change fades.</summary>
    private readonly int[] _formerSigns = new int[channels];

    /// <summary>The blocks that the next measurement stands for, and how many of them have passed.</summary>
    private int _interval = 1, _passed;

    /// <summary>
    /// How much of a block's end is measured: 5 ms, which still holds a voice's lowest tones. Polarity shows in any
    /// part of the sound, and measuring all of it would cost more than mixing it.
    /// </summary>
    public int GlimpseFrames { get; } = blockFrames / 4;

    public ReadOnlySpan<int> Signs => _signs;

    /// <summary>From now on, <see cref="Follow"/> needs no more than the glimpse.</summary>
    public bool HasHeardAll => !Signs.Contains(0);

    /// <summary>The block under way needs no fade.</summary>
    public bool IsSteady => Signs.SequenceEqual(_formerSigns) || !_formerSigns.AsSpan().ContainsAnyExcept(0);

    /// <summary>Goes on to the next block, and returns whether it must be given to <see cref="Follow"/>.</summary>
    public bool StartBlock()
    {
        Signs.CopyTo(_formerSigns);
        _passed = _passed + 1 < _interval ? _passed + 1 : 0;
        return _passed == 0;
    }

    /// <summary>Chooses the signs from a block that holds each channel in turn.</summary>
    public void Follow(ReadOnlySpan<float> block)
    {
        int frames = block.Length / channels;
        bool anyWakes = AnyWakes(block, frames);
        int measured = anyWakes ? frames : Math.Min(frames, GlimpseFrames);
        for (int channel = 0; channel < channels; channel++)
        {
            ReadOnlySpan<float> samples = block.Slice((channel + 1) * frames - measured, measured);
            for (int other = 0; other <= channel; other++)
            {
                if (!anyWakes && _signs[channel] * _signs[other] == 0)
                {
                    continue;
                }

                double latest = CentredDot(samples, block[((other + 1) * frames - measured)..])
                    / Math.Max(measured, GlimpseFrames);
                double covariance = (1 - _interval / MemoryBlocks) * _covariances[channel, other] + _interval * latest;
                _covariances[channel, other] = _covariances[other, channel] =
                    Math.Abs(covariance) < Negligible ? 0 : covariance;
            }
        }

        _interval = ChooseSigns() < Settled ? 1 : SettledInterval;
    }

    /// <summary>Mixes the block under way. Each channel is as long as the result.</summary>
    public void Mix(ReadOnlySpan<float> block, Span<float> mono)
    {
        if (IsSteady)
        {
            MixSteadily(block, mono);
        }
        else
        {
            MixFading(block, mono);
        }
    }

    /// <summary>Whether a channel carries its first sound, which may be anywhere in the block.</summary>
    private bool AnyWakes(ReadOnlySpan<float> block, int frames)
    {
        for (int channel = 0; channel < channels; channel++)
        {
            ReadOnlySpan<float> samples = block.Slice(channel * frames, frames);
            if (_signs[channel] == 0 && Extremes(samples) is var (lowest, highest) && lowest < highest)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Aligns each channel with the strongest, and returns the weakest correlation's size.</summary>
    private double ChooseSigns()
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

        double weakest = 1;
        for (int channel = 0; channel < channels; channel++)
        {
            double correlation = Power(channel) > 0
                ? _covariances[channel, strongest] / Math.Sqrt(Power(channel) * Power(strongest))
                : 0;
            _signs[channel] = correlation switch
            {
                < Opposed => -_signs[strongest],
                > Aligned => _signs[strongest],
                _ => _signs[channel],
            };
            weakest = Math.Min(weakest, Math.Abs(correlation));
        }

        return weakest;
    }

    private double Power(int channel) => _covariances[channel, channel];

    private int Sounding(ReadOnlySpan<int> signs) => channels - signs.Count(0);

    /// <summary>
    /// The others are added as their differences from the first, so equal channels come out exactly as they went in.
    /// Until one has carried sound, all count.
    /// </summary>
    private void MixSteadily(ReadOnlySpan<float> block, Span<float> mono)
    {
        int sounding = Sounding(_signs);
        int first = Math.Max(Signs.IndexOfAnyExcept(0), 0);
        float firstSign = sounding == 0 ? 1 : _signs[first];
        ReadOnlySpan<float> firsts = block.Slice(first * mono.Length, mono.Length);
        firsts.CopyTo(mono);
        if (firstSign < 0)
        {
            AddDifference(firsts, -1, firsts, 1, mono);
        }

        for (int channel = first + 1; channel < channels; channel++)
        {
            (float sign, float share) = sounding == 0 ? (1, 1f / channels) : (_signs[channel], 1f / sounding);
            if (sign != 0)
            {
                ReadOnlySpan<float> samples = block.Slice(channel * mono.Length, mono.Length);
                AddDifference(samples, sign * firstSign, firsts, share * firstSign, mono);
            }
        }
    }

    private static void AddDifference(
        ReadOnlySpan<float> samples, float sign, ReadOnlySpan<float> firsts, float share, Span<float> sums)
    {
        int odd = sums.Length % Lanes;
        for (int i = 0; i < odd; i++)
        {
            sums[i] += (samples[i] * sign - firsts[i]) * share;
        }

        Vector128<float> signs = Vector128.Create(sign), shares = Vector128.Create(share);
        for (nint i = odd, end = sums.Length; i < end; i += Lanes)
        {
            Vector128<float> difference = Simd.Load(samples, i) * signs - Simd.Load(firsts, i);
            Simd.Store(difference * shares + Simd.Load<float>(sums, i), sums, i);
        }
    }

    /// <summary>Each weight changes evenly over the block, so that it makes no click.</summary>
    private void MixFading(ReadOnlySpan<float> block, Span<float> mono)
    {
        double formerShare = 1.0 / Sounding(_formerSigns), share = 1.0 / Sounding(_signs);
        for (int i = 0; i < mono.Length; i++)
        {
            double from = 0, to = 0;
            for (int channel = 0; channel < channels; channel++)
            {
                from += _formerSigns[channel] * block[channel * mono.Length + i] * formerShare;
                to += _signs[channel] * block[channel * mono.Length + i] * share;
            }

            mono[i] = (float)(from + (to - from) * i / mono.Length);
        }
    }
}
