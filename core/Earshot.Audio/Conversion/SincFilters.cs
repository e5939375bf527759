using System.Numerics;
using System.Runtime.Intrinsics;

namespace Earshot.Audio.Conversion;

/// <summary>
/// The low-pass filter that takes a rate to 16 kHz, once for each timing of an output between two inputs: a sinc in a
/// Kaiser window. It is flat to 85% of the lower Nyquist frequency, and closed from 115%, which folds onto that.
/// </summary>
internal sealed class SincFilters
{
    private const int OutputRate = Recognizer.SampleRate;

    /// <summary>
    /// The length in samples at the lower rate, and Kaiser's β. Going down, the length sets the cost, so it is the
    /// least that closes the filter by 60 dB. Going up, nothing else lies in the upper bands to cover what leaks.
    /// </summary>
    private static readonly (int Length, double Shape) Down = (25, 5.9), Up = (40, 8.6);

    /// <summary>
    /// The finest timing, in steps of a sample at the lower rate. Every common rate needs fewer, and is exact; for
    /// any other this bounds the table, and the error stays 50 dB down.
    /// </summary>
    private const int MostPhases = 640;

    /// <summary>Files in a row mostly share a rate, and a design can cost as much as converting a short one.</summary>
    private static SincFilters? _latest;

    private readonly int _rate;
    private readonly float[] _weights;

    private SincFilters(int rate)
    {
        double stretch = Math.Max((double)rate / OutputRate, 1);
        (int length, double shape) = rate > OutputRate ? Down : Up;
        _rate = rate;
        Taps = (int)Math.Ceiling(length * stretch / Vector128<float>.Count) * Vector128<float>.Count;
        Phases = Math.Min(
            OutputRate / (int)BigInteger.GreatestCommonDivisor(rate, OutputRate),
            (int)Math.Ceiling(MostPhases / stretch));
        _weights = new float[Phases * Taps];
        for (int phase = 0; phase < Phases; phase++)
        {
            Design(_weights.AsSpan(phase * Taps, Taps), MiddleTap + (double)phase / Phases, stretch, shape);
        }
    }

    /// <summary>The length of each phase's filter: whole vectors.</summary>
    public int Taps { get; }

    public int Phases { get; }

    /// <summary>The first phase is centred on this tap, and the others evenly between it and the next.</summary>
    public int MiddleTap => Taps / 2 - 1;

    /// <summary>Each phase's filter in turn.</summary>
    public ReadOnlySpan<float> Weights => _weights;

    public static SincFilters For(int rate) =>
        _latest is { } latest && latest._rate == rate ? latest : _latest = new SincFilters(rate);

    /// <summary>
    /// Each phase sums to one, or a DC offset would come out as a tone. The first phase's last tap has no mirror
    /// image, and is zero.
    /// </summary>
    private static void Design(Span<float> filter, double centre, double stretch, double shape)
    {
        double sum = 0;
        for (int tap = 0; tap < filter.Length; tap++)
        {
            double time = (tap - centre) / stretch;
            double place = 2 * (tap - centre) / filter.Length;
            double window = place < 1 ? BesselI0(shape * Math.Sqrt(1 - place * place)) : 0;
            filter[tap] = (float)(time == 0 ? window : window * double.SinPi(time) / (Math.PI * time));
            sum += filter[tap];
        }

        foreach (ref float weight in filter)
        {
            weight = (float)(weight / sum);
        }
    }

    /// <summary>By its power series, to a float's precision.</summary>
    private static double BesselI0(double x)
    {
        double sum = 1;
        for (double k = 1, term = 1; term > 1e-8 * sum; k++)
        {
            term *= x * x / (4 * k * k);
            sum += term;
        }

        return sum;
    }
}
