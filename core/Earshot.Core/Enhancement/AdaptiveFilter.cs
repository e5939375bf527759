using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// The adaptive filter over all channels of the reference. For each block, <see cref="Estimate"/> gives the echo and
/// the error, <see cref="Adapt"/> learns from them, and <see cref="Subtract"/> takes the echo off the microphone.
/// </summary>
internal sealed class AdaptiveFilter
{
    /// <summary>
    /// The error lies along the estimate when the volume has changed. That is believed if it explains this much of the
    /// whitened error's energy, of which chance explains about 1/4.
    /// </summary>
    private const int VolumeEvidenceQ8 = 8 * Fixed.OneQ8;

    /// <summary>A smaller change is left to the Kalman filter, and a larger one takes several blocks.</summary>
    private const int LeastVolumeChangeQ15 = 4900, LowestGainQ15 = Fixed.OneQ15 / 4, HighestGainQ15 = 4 * Fixed.OneQ15;

    /// <summary>No new path of the same loudness gives an error with so many times the estimate's energy.</summary>
    private const int DriverGain = 4;

    private readonly SpectrumHistory[] _inputs;
    private readonly PartitionedFilter[] _filters;
    private readonly KalmanAdapter[] _adapters;
    private readonly WideFft _fft;
    private readonly LogMath _math;

    /// <summary>Each is a block of zeros, and then the block itself.</summary>
    private readonly int[] _echoSamplesQ3 = new int[WideFft.Size], _errorSamplesQ3 = new int[WideFft.Size];

    private readonly int[] _echoQ3 = new int[Spectrum.Length];
    private readonly int[] _errorQ3 = new int[Spectrum.Length];
    private readonly int[] _whitenedEchoQ14 = new int[Spectrum.Length];
    private readonly short[] _residualQ8 = new short[Spectrum.BinCount];
    private int _gainQ15;
    private int _lastEchoQ3;

    public AdaptiveFilter(SpectrumHistory[] inputs, WideFft fft, LogMath math)
    {
        (_inputs, _fft, _math) = (inputs, fft, math);
        _filters = Array.ConvertAll(inputs, _ => new PartitionedFilter(fft));
        _adapters = [.. _filters.Select((filter, channel) => new KalmanAdapter(filter, inputs[channel], math))];
        Innovation = new Innovation(math);
        Reset();
    }

    /// <summary>That of the first channel.</summary>
    public PartitionedFilter MainFilter => _filters[0];

    public Innovation Innovation { get; }

    /// <summary>The spectra of the pre-emphasised block.</summary>
    public ReadOnlySpan<int> EchoQ3 => _echoQ3;

    /// <inheritdoc cref="EchoQ3"/>
    public ReadOnlySpan<int> ErrorQ3 => _errorQ3;

    /// <inheritdoc cref="KalmanAdapter.ResidualQ8"/>
    public ReadOnlySpan<short> ResidualQ8 => _residualQ8;

    /// <summary>The block's energy as it came, and with the estimate taken off, both over 16.</summary>
    public (long Before, long After) Energies
    {
        get
        {
            (long error, long echo) = (Spectrum.Energy(_errorQ3) >> 4, Spectrum.Energy(_echoQ3) >> 4);
            long cross = Spectrum.Dot(_errorQ3, _echoQ3) >> 3;
            int keptQ15 = Fixed.OneQ15 - _gainQ15;
            return (error + cross + echo, error + ((cross >> 15) + ((echo >> 15) * keptQ15 >> 15)) * keptQ15);
        }
    }

    private bool HasSide => _inputs is [_, { IsSilent: false }];

    /// <summary>Forgets the echo path.</summary>
    public void Reset()
    {
        Array.ForEach(_filters, filter => filter.Shift(Blocks.PartitionCount));
        Array.ForEach(_adapters, adapter => adapter.Reset());
        Innovation.Reset();
        _lastEchoQ3 = 0;
    }

    /// <summary>
    /// The inputs have been moved so many blocks into the past, and the response keeps its place in time.
    /// </summary>
    public void Shift(long partitions)
    {
        for (int channel = 0; channel < _filters.Length; channel++)
        {
            _filters[channel].Shift(partitions);
            _adapters[channel].UpdateShares();
            _adapters[channel].UpdateInputPowers(Blocks.PartitionCount);
        }
    }

    /// <summary>Each input has advanced by a block.</summary>
    public void UpdateInputPowers() => Array.ForEach(_adapters, adapter => adapter.UpdateInputPowers(1));

    /// <param name="microphone">A block, after the sample before it.</param>
    /// <param name="isLocked">Otherwise no echo is known, and the error is the microphone.</param>
    public void Estimate(ReadOnlySpan<short> microphone, bool isLocked)
    {
        Span<int> echoQ3 = _echoSamplesQ3.AsSpan(Blocks.Length), errorQ3 = _errorSamplesQ3.AsSpan(Blocks.Length);
        Array.Clear(_echoQ3);
        errorQ3.Clear();
        if (isLocked)
        {
            for (int channel = 0; channel < _filters.Length; channel++)
            {
                _filters[channel].Apply(_inputs[channel], Blocks.PartitionCount, Spectrum.BinCount, _echoQ3);
            }

            _fft.Inverse(_echoQ3, _echoSamplesQ3);
            _echoSamplesQ3.AsSpan(0, Blocks.Length).Clear();
            Vector128<int> limitQ3 = Vector128.Create(Blocks.LargestSampleQ3);
            for (nint i = 0; i < Blocks.Length; i += Simd.IntLanes)
            {
                Vector128<int> ownQ3 = Vector128.Clamp(Simd.Load<int>(echoQ3, i), -limitQ3, limitQ3);
                Simd.Store(ownQ3, echoQ3, i);
                Simd.Store(-ownQ3, errorQ3, i);
            }

            _fft.Forward(_echoSamplesQ3, _echoQ3);
        }

        PreEmphasis.Add(microphone, errorQ3);
        _fft.Forward(_errorSamplesQ3, _errorQ3);
    }

    /// <summary>Covariance inflation: the weights' variances are raised to explain this share of the error.</summary>
    /// <param name="isSure">
    /// Otherwise it may be a driver who matches the reference by chance. They then rise to no more than that
    /// share of the weights' power, and not at all if the error is far louder than their echo.
    /// </param>
    public void InflateVariances(int shareQ15, bool isSure)
    {
        long errorEnergy = Spectrum.Energy(_errorQ3);
        if (!isSure && errorEnergy / DriverGain > Spectrum.Energy(_echoQ3))
        {
            return;
        }

        long inputEnergy = _adapters[0].InputEnergy / 2 + (HasSide ? _adapters[1].InputEnergy / 2 : 0);
        int powerQ8 = _math.LogQ8((ulong)errorEnergy, 0) - _math.LogQ8((ulong)inputEnergy, 0);
        int varianceQ8 =
            _math.LogQ8((ulong)shareQ15, 15) + (isSure ? powerQ8 : Math.Min(powerQ8, _adapters[0].PathPowerQ8));
        foreach (KalmanAdapter adapter in _adapters)
        {
            adapter.InflateVariances(varianceQ8);
        }
    }

    /// <summary>Returns false if the volume had changed, which is all that such a block is used for.</summary>
    public bool Adapt()
    {
        PredictResidual();
        Innovation.Update(_errorQ3, _residualQ8);

        // The tail's weights are the least exact, and say nothing of the volume.
        _gainQ15 = _adapters[0].IsInTail ? Fixed.OneQ15 : VolumeGainQ15();
        for (int channel = 0; channel < _adapters.Length; channel++)
        {
            if (_gainQ15 != Fixed.OneQ15)
            {
                _adapters[channel].Scale(_gainQ15);
            }
            else if (!_inputs[channel].IsSilent)
            {
                _adapters[channel].Correct(Innovation);
            }
        }

        return _gainQ15 == Fixed.OneQ15;
    }

    /// <summary>The microphone's own samples pass through no transform, so the driver's speech stays exact.</summary>
    public void Subtract(ReadOnlySpan<short> microphone, Span<short> output)
    {
        ReadOnlySpan<int> emphasisedQ3 = _echoSamplesQ3.AsSpan(Blocks.Length);
        (int echoQ3, int gainQ15) = (_lastEchoQ3, _gainQ15);
        for (int i = 0; i < Blocks.Length; i++)
        {
            echoQ3 = PreEmphasis.Undo(Fixed.MultiplyQ15(emphasisedQ3[i], gainQ15), echoQ3);
            int sample = microphone[i] - Fixed.RoundShift(echoQ3, Blocks.SampleBits);
            output[i] = (short)Fixed.Clamp(sample, short.MinValue, short.MaxValue);
        }

        _lastEchoQ3 = echoQ3;
    }

    private void PredictResidual()
    {
        _adapters[0].Predict();
        _adapters[0].ResidualQ8.CopyTo(_residualQ8);
        if (!HasSide)
        {
            return;
        }

        _adapters[1].Predict();
        for (nint bin = 0; bin < Spectrum.BinCount; bin += Simd.ShortLanes)
        {
            Vector128<short> sideQ8 = Simd.Load(_adapters[1].ResidualQ8, bin);
            Simd.Store(_math.AddQ8(Simd.Load<short>(_residualQ8, bin), sideQ8), _residualQ8, bin);
        }
    }

    /// <summary>The weighted least-squares gain of the estimate, or 1 unless it clearly differs.</summary>
    private int VolumeGainQ15()
    {
        const int Shift = 2 * Innovation.WhitenedBits - 8;
        Innovation.Whiten(_echoQ3, _whitenedEchoQ14, Spectrum.BinCount);
        long alongQ8 = Spectrum.Dot(_whitenedEchoQ14, Innovation.WhitenedQ14) >> Shift;
        long changeQ15 = (alongQ8 << 15) / ((Spectrum.Energy(_whitenedEchoQ14) >> Shift) + 1);
        bool isClear = Math.Abs(changeQ15) > LeastVolumeChangeQ15 && changeQ15 * alongQ8 >> 15 > VolumeEvidenceQ8;
        return isClear && IsErrorAlongEcho()
            ? (int)Math.Clamp(Fixed.OneQ15 + changeQ15, LowestGainQ15, HighestGainQ15)
            : Fixed.OneQ15;
    }

    /// <summary>
    /// Whether the two correlate by a half or more. A driver's voice matches only a few of the echo's bins.
    /// </summary>
    private bool IsErrorAlongEcho() =>
        2 * _math.LogQ8((ulong)Math.Abs(Spectrum.Dot(_echoQ3, _errorQ3)), -1)
        > _math.LogQ8((ulong)Spectrum.Energy(_echoQ3), 0) + _math.LogQ8((ulong)Spectrum.Energy(_errorQ3), 0);
}
