using System.Numerics;

namespace Earshot.Audio.Conversion;

/// <summary>
/// Changes any rate to 16 kHz with a polyphase windowed sinc. Time is kept in integers, so it never drifts, and the
/// first and last samples are held beyond the ends, so a DC offset makes no click there. NAudio's resampler does
/// neither, and is several times slower.
/// </summary>
internal sealed class Resampler
{
    private const int OutputRate = Recognizer.SampleRate;

    /// <summary>
    /// The filter's length at the lower rate: flat to 6.8 kHz, and closed from 9.2 kHz, which folds onto it.
    /// </summary>
    private const int SincLength = 40;

    /// <summary>
    /// The finest timing, in steps of a sample at the lower rate. Every common rate needs fewer, and is exact; for
    /// any other this bounds the table, and the error stays 50 dB down.
    /// </summary>
    private const int MostPhases = 640;

    private readonly int _rate;
    private readonly int _taps;
    private readonly int _phases;
    private readonly float[] _filters;

    /// <summary>The input from the next output's first tap on.</summary>
    private readonly float[] _history;

    private int _count;

    /// <summary>How far the next output lies after the filter's middle tap, in 1/16000 of an input sample.</summary>
    private int _fraction;

    public Resampler(int rate, int blockFrames)
    {
        double stretch = Math.Max((double)rate / OutputRate, 1);
        _rate = rate;
        _taps = (int)Math.Ceiling(SincLength * stretch / VectorMath.Stride) * VectorMath.Stride;
        _phases = Math.Min(
            OutputRate / (int)BigInteger.GreatestCommonDivisor(rate, OutputRate),
            (int)Math.Ceiling(MostPhases / stretch));
        _filters = new float[_phases * _taps];
        for (int phase = 0; phase < _phases; phase++)
        {
            Design(_filters.AsSpan(phase * _taps, _taps), MiddleTap + (double)phase / _phases, stretch);
        }

        _history = new float[blockFrames + 2 * _taps];
        MostOutput = (blockFrames + _taps) * OutputRate / rate + 1;
    }

    /// <summary>The room that one block's output needs.</summary>
    public int MostOutput { get; }

    private int MiddleTap => _taps / 2 - 1;

    /// <summary>Takes a block, and returns how many samples it gave. The last block, even if empty, flushes.</summary>
    public int Convert(ReadOnlySpan<float> block, bool isLast, Span<float> output)
    {
        if (_count == 0 && !block.IsEmpty)
        {
            Hold(block[0], MiddleTap);
        }

        block.CopyTo(_history.AsSpan(_count));
        _count += block.Length;
        if (isLast && _count > 0)
        {
            Hold(_history[_count - 1], _taps / 2);
        }

        int made = 0;
        int first = 0;
        while (first + _taps <= _count)
        {
            ReadOnlySpan<float> filter = _filters.AsSpan(_fraction * _phases / OutputRate * _taps, _taps);
            output[made++] = VectorMath.Dot(filter, _history.AsSpan(first));
            (int whole, _fraction) = Math.DivRem(_fraction + _rate, OutputRate);
            first += whole;
        }

        // One step is shorter than the filter, so something is always kept.
        _history.AsSpan(first.._count).CopyTo(_history);
        _count -= first;
        return made;
    }

    private void Hold(float sample, int count)
    {
        _history.AsSpan(_count, count).Fill(sample);
        _count += count;
    }

    /// <summary>A sinc in a Blackman window. Each phase sums to one, or a DC offset would come out as a tone.</summary>
    private static void Design(Span<float> filter, double centre, double stretch)
    {
        double sum = 0;
        for (int tap = 0; tap < filter.Length; tap++)
        {
            double time = (tap - centre) / stretch;
            double cosine = double.CosPi(2 * (tap - centre) / filter.Length);
            double window = 0.34 + 0.5 * cosine + 0.16 * cosine * cosine;
            filter[tap] = (float)(time == 0 ? window : window * double.SinPi(time) / (Math.PI * time));
            sum += filter[tap];
        }

        foreach (ref float weight in filter)
        {
            weight = (float)(weight / sum);
        }
    }
}
