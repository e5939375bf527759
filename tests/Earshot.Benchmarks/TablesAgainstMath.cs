using System.Runtime.Intrinsics;
using BenchmarkDotNet.Attributes;
using Earshot.FixedPoint;

namespace Earshot.Benchmarks;

/// <summary>The time for one value, from the model's tables and from the runtime's double precision.</summary>
public class TablesAgainstMath
{
    private const int Count = 1024;

    private readonly LogMath _math = Model.BuiltIn.FrontEnd.Math;
    private readonly short[] _valuesQ8;
    private readonly double[] _values;

    public TablesAgainstMath()
    {
        var random = new Random(1);
        _valuesQ8 = [.. Enumerable.Range(0, Count).Select(_ => (short)random.Next(1, 8 * Fixed.OneQ8))];
        _values = Array.ConvertAll(_valuesQ8, valueQ8 => (double)valueQ8 / Fixed.OneQ8);
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Count), BenchmarkCategory("exp")]
    public double MathExp()
    {
        double sum = 0;
        foreach (double value in _values)
        {
            sum += Math.Exp(-value);
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = Count), BenchmarkCategory("exp")]
    public int TableExp()
    {
        int sumQ15 = 0;
        foreach (short valueQ8 in _valuesQ8)
        {
            sumQ15 += _math.NegativeExpQ15(valueQ8);
        }

        return sumQ15;
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Count), BenchmarkCategory("log")]
    public double MathLog()
    {
        double sum = 0;
        foreach (double value in _values)
        {
            sum += Math.Log(value);
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = Count), BenchmarkCategory("log")]
    public int TableLog()
    {
        int sumQ8 = 0;
        foreach (short valueQ8 in _valuesQ8)
        {
            sumQ8 += _math.LogQ8((ulong)valueQ8, 8);
        }

        return sumQ8;
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Count), BenchmarkCategory("log-add")]
    public double MathLogAdd()
    {
        double sum = 0;
        foreach (double value in _values)
        {
            sum += Math.Log(1 + Math.Exp(-value));
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = Count), BenchmarkCategory("log-add")]
    public int TableLogAdd()
    {
        int sumQ8 = 0;
        foreach (short valueQ8 in _valuesQ8)
        {
            sumQ8 += _math.LogAddQ8.At(valueQ8);
        }

        return sumQ8;
    }

    [Benchmark(OperationsPerInvoke = Count), BenchmarkCategory("log-add")]
    public int TableLogAddInLanes()
    {
        Vector128<short> sumsQ8 = default;
        for (int i = 0; i < Count; i += Simd.ShortLanes)
        {
            sumsQ8 += _math.LogAddQ8.At(Simd.Load<short>(_valuesQ8, i));
        }

        return Simd.Sum(sumsQ8);
    }
}
