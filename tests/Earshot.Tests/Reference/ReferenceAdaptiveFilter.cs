using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Earshot.Tests.Reference;

/// <summary>
/// The partitioned frequency-domain Kalman filter of one channel, in double precision and with no logs.
/// </summary>
internal sealed class ReferenceAdaptiveFilter
{
    private const int Length = 256, Size = 2 * Length, Bins = Length + 1, Partitions = 11;
    private const double Emphasis = 7 / 8.0, HighestVariance = 2048;

    private static readonly double[] Prior =
        Normalized([.. Enumerable.Range(0, Partitions).Select(p => Math.Pow(0.35, Math.Abs(p - 1)))]);

    private readonly List<Complex[]> _inputs = [.. Enumerable.Range(0, Partitions).Select(_ => new Complex[Bins])];
    private readonly Complex[][] _weights = [.. Enumerable.Range(0, Partitions).Select(_ => new Complex[Bins])];
    private readonly double[] _variances = new double[Bins], _nearEnd = new double[Bins];
    private double[] _shares = [], _lastBlock = new double[Length];
    private double _lastEcho;
    private int _stepCount;

    public ReferenceAdaptiveFilter() => UpdateShares();

    /// <summary>The expected power of what is left of the echo in each bin.</summary>
    public double[] Residual { get; private set; } = [];

    /// <summary>Returns the microphone's block less its echo.</summary>
    /// <param name="input">A block of the pre-emphasised reference.</param>
    /// <param name="microphone">A block, after the sample before it.</param>
    /// <param name="isInflated">All of the error is to be taken for echo.</param>
    public double[] Cancel(double[] input, short[] microphone, bool isInflated)
    {
        _inputs.Insert(0, Transform([.. _lastBlock, .. input]));
        _inputs.RemoveAt(Partitions);
        _lastBlock = input;
        double[] echo = Inverse(EachBin(k => Enumerable.Range(0, Partitions)
            .Aggregate(Complex.Zero, (sum, p) => sum + _weights[p][k] * _inputs[p][k])))[Length..];
        Complex[] error = Transform(
            [.. new double[Length], .. echo.Select((own, i) => microphone[i + 1] - Emphasis * microphone[i] - own)]);
        double[] inputPowers =
            EachBin(k => Enumerable.Range(0, Partitions).Sum(p => _shares[p] * Power(_inputs[p][k])));
        for (int k = 0; isInflated && k < Bins; k++)
        {
            _variances[k] =
                Math.Min(Math.Max(_variances[k], 2 * error.Sum(Power) / inputPowers.Sum()), HighestVariance);
        }

        Residual = EachBin(k => _variances[k] * inputPowers[k]);
        double[] expected = EachBin(k => Residual[k] + 2 * (_nearEnd[k] += (Power(error[k]) + 32 - _nearEnd[k]) / 4));
        double gain = VolumeGain(Transform([.. new double[Length], .. echo]), error, expected);
        if (gain == 1)
        {
            Correct(error, expected);
        }
        else
        {
            Scale(gain);
        }

        return [.. echo.Select((own, i) => microphone[i + 1] - (_lastEcho = gain * own + Emphasis * _lastEcho))];
    }

    private static T[] EachBin<T>(Func<int, T> valueAt) => [.. Enumerable.Range(0, Bins).Select(valueAt)];

    private static double Power(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    private static double[] Normalized(double[] values) => Array.ConvertAll(values, value => value / values.Sum());

    private static Complex[] Transform(double[] samples)
    {
        Complex[] values = Array.ConvertAll(samples, sample => new Complex(sample, 0));
        Fourier.Forward(values, FourierOptions.Matlab);
        return values[..Bins];
    }

    private static double[] Inverse(Complex[] spectrum)
    {
        Complex[] values = [.. spectrum, .. spectrum[1..^1].Reverse().Select(Complex.Conjugate)];
        Fourier.Inverse(values, FourierOptions.Matlab);
        return Array.ConvertAll(values, value => value.Real);
    }

    private static double VolumeGain(Complex[] echo, Complex[] error, double[] expected)
    {
        double along = EachBin(k => (error[k] * Complex.Conjugate(echo[k])).Real / expected[k]).Sum();
        double change = along / EachBin(k => Power(echo[k]) / expected[k]).Sum();
        double correlation = EachBin(k => (error[k] * Complex.Conjugate(echo[k])).Real).Sum()
            / Math.Sqrt(error.Sum(Power) * echo.Sum(Power));
        return Math.Abs(change) > 0.15 && change * along > 8 && Math.Abs(correlation) > 0.5
            ? Math.Clamp(1 + change, 0.25, 4)
            : 1;
    }

    private void Scale(double gain)
    {
        for (int k = 0; k < Bins; k++)
        {
            Array.ForEach(_weights, weights => weights[k] *= gain);
            _variances[k] = Math.Min(_variances[k] * gain * gain, HighestVariance);
        }
    }

    private void Correct(Complex[] error, double[] expected)
    {
        double learning = 48 / 256.0 * _shares.Sum(share => share * share);
        for (int k = 0; k < Bins; k++)
        {
            for (int p = 0; p < Partitions; p++)
            {
                Complex gain = _shares[p] * _variances[k] * Complex.Conjugate(_inputs[p][k]) / expected[k];
                _weights[p][k] += gain * error[k];
            }

            _variances[k] *= Math.Exp(-learning * Residual[k] / (expected[k] + Residual[k] / 2));
        }

        _stepCount++;
        foreach (int p in (int[])[1 + _stepCount % 2, _stepCount % Partitions])
        {
            _weights[p] = Transform([.. Inverse(_weights[p])[..Length], .. new double[Size - Length]]);
        }

        if (_stepCount % 16 == 0)
        {
            double[] powers = EachBin(k => _weights.Sum(weights => Power(weights[k])));
            double mean = powers.Average();
            EachBin(k => _variances[k] * 255 / 256 + (powers[k] + mean / 8) / 512).CopyTo(_variances, 0);
            UpdateShares();
        }
    }

    private void UpdateShares()
    {
        double[] sizes = Array.ConvertAll(_weights, weights => Math.Sqrt(weights.Sum(Power)));
        _shares =
        [
            .. (sizes.Sum() > 0 ? Normalized(sizes) : Prior).Zip(Prior, (own, prior) => 0.7 * own + 0.3 * prior)
                .Select(share => Math.Pow(2, Math.Max(Math.Round(Math.Log2(share)), -8))),
        ];
    }
}
