using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;
using static Earshot.Audio.Conversion.VectorMath;

namespace Earshot.Audio.Conversion;

/// <summary>
/// A polyphase windowed-sinc resampler from any rate to 16 kHz. Time is kept in integers, so it never drifts, and the
/// first and last samples are held beyond the ends, so a DC offset makes no click there. NAudio's resampler does
/// neither, and is several times slower.
/// </summary>
internal sealed class Resampler
{
    private const int OutputRate = Recognizer.SampleRate;

    private readonly int _rate;
    private readonly SincFilters _filters;

    /// <summary>Null unless the rate is a whole multiple of the output's.</summary>
    private readonly Decimator? _decimator;

    /// <summary>The input from the next output's first tap on, and room for the taps of spare outputs.</summary>
    private readonly float[] _history;

    private int _count;

    /// <summary>How far the next output lies after the filter's middle tap, in 1/16000 of an input sample.</summary>
    private int _fraction;

    public Resampler(int rate, int blockFrames)
    {
        _rate = rate;
        _filters = SincFilters.For(rate);
        MostOutput = RoundUp((blockFrames + _filters.Taps) * OutputRate / rate + 1, Decimator.Batch);
        _decimator = rate % OutputRate == 0 ? new Decimator(_filters, rate / OutputRate, MostOutput) : null;
        _history = new float[_decimator?.InputLength ?? MostOutput * rate / OutputRate + _filters.Taps + 1];
    }

    /// <summary>The room that one block's output needs. Outputs are made in batches, so some may be spare.</summary>
    public int MostOutput { get; }

    /// <summary>Takes a block, and returns how many samples it gave. The last block, even if empty, flushes.</summary>
    public int Convert(ReadOnlySpan<float> block, bool isLast, Span<float> output)
    {
        if (_count == 0 && !block.IsEmpty)
        {
            Hold(block[0], _filters.MiddleTap);
        }

        block.CopyTo(_history.AsSpan(_count));
        _count += block.Length;
        if (isLast && _count > 0)
        {
            Hold(_history[_count - 1], _filters.Taps / 2);
        }

        // The outputs whose last tap has arrived.
        int made = Math.Max((_count - _filters.Taps + 1) * OutputRate - _fraction + _rate - 1, 0) / _rate;
        if (_decimator is null)
        {
            Interpolate(output[..RoundUp(made, Lanes)]);
        }
        else
        {
            _decimator.Filter(_history, output[..RoundUp(made, Decimator.Batch)]);
        }

        // One step is shorter than the filter, so something is always kept.
        (int used, _fraction) = Math.DivRem(_fraction + made * _rate, OutputRate);
        _history.AsSpan(used.._count).CopyTo(_history);
        _count -= used;
        return made;
    }

    private void Hold(float sample, int count)
    {
        _history.AsSpan(_count, count).Fill(sample);
        _count += count;
    }

    /// <summary>Four outputs at a time, so that no addition waits for the one before.</summary>
    private void Interpolate(Span<float> output)
    {
        nint taps = _filters.Taps;
        uint step = (uint)_rate, time = (uint)_fraction;
        for (int i = 0; i < output.Length; i += Lanes, time += Lanes * step)
        {
            ReadOnlySpan<float> inputA = Locate(time, out ReadOnlySpan<float> filterA);
            ReadOnlySpan<float> inputB = Locate(time + step, out ReadOnlySpan<float> filterB);
            ReadOnlySpan<float> inputC = Locate(time + 2 * step, out ReadOnlySpan<float> filterC);
            ReadOnlySpan<float> inputD = Locate(time + 3 * step, out ReadOnlySpan<float> filterD);
            Vector128<float> a = default, b = default, c = default, d = default;
            for (nint tap = taps - Lanes; tap >= 0; tap -= Lanes)
            {
                a += Simd.Load(inputA, tap) * Simd.Load(filterA, tap);
                b += Simd.Load(inputB, tap) * Simd.Load(filterB, tap);
                c += Simd.Load(inputC, tap) * Simd.Load(filterC, tap);
                d += Simd.Load(inputD, tap) * Simd.Load(filterD, tap);
            }

            Simd.Store(SumEach(a, b, c, d), output, i);
        }
    }

    /// <summary>The input and the filter of an output. Dividing by a constant compiles to a multiplication.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<float> Locate(uint time, out ReadOnlySpan<float> filter)
    {
        uint first = time / OutputRate;
        uint phase = (time - first * OutputRate) * (uint)_filters.Phases / OutputRate;
        filter = _filters.Weights.From((nint)(phase * (uint)_filters.Taps));
        return _history.From((nint)first);
    }
}
