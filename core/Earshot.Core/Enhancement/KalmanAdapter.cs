using System.Numerics;
using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// Adaptation of one channel's filter as a diagonal frequency-domain Kalman filter. A weight's variance is its bin's
/// times its partition's share, which follows the size of the response as in proportionate NLMS. Variances are kept as
/// logs, and shares as powers of two.
/// </summary>
internal sealed class KalmanAdapter(PartitionedFilter filter, SpectrumHistory input, LogMath math)
{
    /// <summary>The partition in which the echo is expected to start.</summary>
    public const int MainPartition = 1;

    /// <summary>The process noise and the shares are brought up to date once in so many steps.</summary>
    private const int AgeingSteps = 16;

    /// <summary>
    /// ln(1/512): the part of the path's energy that is taken to have changed by then. More follows a slow change
    /// better, and leaves more misadjustment. A sudden one is the <see cref="DelayEstimator"/>'s to notice.
    /// </summary>
    private const int ProcessNoiseQ8 = -9 * Fixed.Ln2Q8;

    /// <summary>The variances lose 1/256 by then, so those of a bin that is never played level off.</summary>
    private const int DecayQ8 = 1;

    /// <summary>Theory has 1/2. Neighbouring bins and partitions tell much the same, so less is learned.</summary>
    private const int InformationQ8 = 48;

    /// <summary>The upper limit keeps a step within 31 bits.</summary>
    private const int LowestVarianceQ8 = -24 * Fixed.OneQ8, HighestVarianceQ8 = 11 * Fixed.Ln2Q8;

    /// <summary>No partition's share is under 2^−this.</summary>
    private const int MostShareBits = 8;

    /// <summary>The part of the shares that stays as for an unknown room.</summary>
    private const int PriorWeightQ15 = Fixed.OneQ15 * 3 / 10;

    /// <summary>A bin's inputs are shifted up until the root of their weighted power has about so many bits.</summary>
    private const int InputBits = 25;

    private const int StepBits = 26;

    /// <summary>It bounds that shift.</summary>
    private const long LeastInputPowerQ6 = 1 << 8;

    private const int Bins = Spectrum.BinCount;

    private readonly long[] _inputPowersQ6 = new long[Blocks.PartitionCount * Bins];
    private readonly long[] _inputEnergiesQ6 = new long[Blocks.PartitionCount];
    private readonly long[] _sums = new long[Bins];
    private readonly int[] _shareBits = new int[Blocks.PartitionCount];
    private readonly short[] _variancesQ8 = new short[Bins];
    private readonly short[] _residualQ8 = new short[Bins];
    private readonly int[] _inputScales = new int[Bins];
    private readonly int[] _gains = new int[Bins];
    private readonly int[] _steps = new int[Spectrum.Length];
    private int _stepCount;

    /// <summary>
    /// How much of the error's echo one step explains: the sum of the squared shares, times
    /// <see cref="InformationQ8"/>.
    /// </summary>
    private int _learningQ15;

    /// <summary>The log power of the echo that the weights' errors leave, as it would be in two whole blocks.</summary>
    public ReadOnlySpan<short> ResidualQ8 => _residualQ8;

    /// <summary>The input's energy, weighted by the shares.</summary>
    public long InputEnergy { get; private set; }

    /// <summary>Most of that lies after the main partitions: the sound has ended, and only its tail is left.</summary>
    public bool IsInTail { get; private set; }

    /// <summary>
    /// The log of the weights' power in a bin, on average, as of the last <see cref="UpdateShares"/>.
    /// </summary>
    public int PathPowerQ8 { get; private set; }

    /// <summary>A room's response loses 9 dB of energy from one partition to the next.</summary>
    private static ReadOnlySpan<short> PriorSharesQ15 => [6073, 17352, 6073, 2126, 744, 260, 91, 32, 11, 4, 2];

    /// <summary>The weights count as certain until <see cref="InflateVariances"/> says otherwise.</summary>
    public void Reset()
    {
        Array.Fill(_variancesQ8, (short)LowestVarianceQ8);
        _stepCount = 0;
        UpdateShares();
    }

    /// <summary>Takes the powers of the input's newest spectra.</summary>
    public void UpdateInputPowers(int spectrumCount)
    {
        for (int age = 0; age < spectrumCount; age++)
        {
            ReadOnlySpan<int> spectrumQ3 = input.SpectraQ3.Slice(input.OffsetOf(age), Spectrum.Length);
            Span<long> powersQ6 = _inputPowersQ6.AsSpan(input.PlaceOf(age) * Bins, input.HasSound(age) ? Bins : 0);
            long energyQ6 = 0;
            for (int bin = 0; bin < powersQ6.Length; bin++)
            {
                energyQ6 += powersQ6[bin] = Spectrum.PowerAt(spectrumQ3, bin);
            }

            _inputEnergiesQ6[input.PlaceOf(age)] = energyQ6;
        }

        WeighInput();
    }

    /// <summary>Raises each bin's variance to at least this log.</summary>
    public void InflateVariances(int varianceQ8) => Move(0, varianceQ8);

    /// <summary>Scales the weights, and their variances with them.</summary>
    public void Scale(int gainQ15)
    {
        filter.Scale(gainQ15);
        Move(2 * math.LogQ8((ulong)gainQ15, 15), LowestVarianceQ8);
    }

    /// <summary>Sets <see cref="ResidualQ8"/> for the newest block.</summary>
    public void Predict()
    {
        for (nint bin = 0; bin < Bins; bin++)
        {
            _residualQ8.At(bin) = (short)(_variancesQ8.At(bin) + math.LogQ8((ulong)_sums.At(bin), 0));
        }
    }

    /// <summary>The measurement update. It constrains two partitions, the main ones most often.</summary>
    public void Correct(Innovation innovation)
    {
        ComputeSteps(innovation);
        for (int partition = 0; partition < Blocks.PartitionCount; partition++)
        {
            if (input.HasSound(partition))
            {
                Step(filter[partition], input.SpectraQ3[input.OffsetOf(partition)..], _shareBits[partition]);
            }
        }

        _stepCount = (_stepCount + 1) % (AgeingSteps * Blocks.PartitionCount);
        filter.Constrain(MainPartition + _stepCount % 2);
        filter.Constrain(_stepCount % Blocks.PartitionCount);
        LowerVariances(innovation.VariancesQ8);
        if (_stepCount % AgeingSteps == 0)
        {
            AddProcessNoise();
            UpdateShares();
        }
    }

    /// <summary>
    /// Sets the shares from the weights. <see cref="UpdateInputPowers"/> must follow before the next step.
    /// </summary>
    public void UpdateShares()
    {
        Span<int> sizes = stackalloc int[Blocks.PartitionCount];
        (long total, long powerQ38) = (0, 0);
        for (int partition = 0; partition < sizes.Length; partition++)
        {
            long energyQ38 = Spectrum.Energy(filter[partition]);
            powerQ38 += energyQ38 / Bins;
            total += sizes[partition] = math.Exp(math.LogQ8((ulong)energyQ38, 0) / 2, -4);
        }

        PathPowerQ8 = math.LogQ8((ulong)powerQ38, 2 * PartitionedFilter.WeightBits);
        int squaresQ16 = 0;
        for (int partition = 0; partition < sizes.Length; partition++)
        {
            int priorQ15 = PriorSharesQ15[partition];
            int ownQ15 = total == 0 ? priorQ15 : (int)(((long)sizes[partition] << 15) / total);
            int shareQ15 = ownQ15 + Fixed.MultiplyQ15(priorQ15 - ownQ15, PriorWeightQ15);
            int nearestBits = 15 - (BitOperations.Log2((uint)(shareQ15 * shareQ15)) + 1) / 2;
            _shareBits[partition] = Math.Clamp(nearestBits, 0, MostShareBits);
            squaresQ16 += 1 << (16 - 2 * _shareBits[partition]);
        }

        _learningQ15 = squaresQ16 * InformationQ8 >> 9;
    }

    private void WeighInput()
    {
        Span<long> sumsQ6 = _sums;
        (long mainQ6, long tailQ6) = (0, 0);
        sumsQ6.Fill(LeastInputPowerQ6);
        for (int partition = 0; partition < Blocks.PartitionCount; partition++)
        {
            ReadOnlySpan<long> powersQ6 = _inputPowersQ6.AsSpan(input.PlaceOf(partition) * Bins, Bins);
            (int bits, nint count) = (_shareBits[partition], input.HasSound(partition) ? Bins : 0);
            for (nint bin = 0; bin < count; bin += Vector128<long>.Count)
            {
                Simd.Store(Simd.Load<long>(sumsQ6, bin) + (Simd.Load(powersQ6, bin) >>> bits), sumsQ6, bin);
            }

            ref long energyQ6 = ref partition <= MainPartition + 1 ? ref mainQ6 : ref tailQ6;
            energyQ6 += _inputEnergiesQ6[input.PlaceOf(partition)] >> bits;
        }

        (InputEnergy, IsInTail) = (mainQ6 + tailQ6 + Bins * LeastInputPowerQ6, tailQ6 > mainQ6);
    }

    /// <summary>
    /// A bin's step is its variance times the error over the innovation's variance. Its range would outgrow 32 bits, so
    /// a power of two moves from it to the inputs.
    /// </summary>
    private void ComputeSteps(Innovation innovation)
    {
        ReadOnlySpan<short> expectedQ8 = innovation.VariancesQ8[..Bins];
        for (nint bin = 0; bin < Bins; bin++)
        {
            int shift = Fixed.Max(InputBits - 1 - BitOperations.Log2((ulong)_sums.At(bin)) / 2, 0);
            _inputScales.At(bin) = 1 << shift;
            _gains.At(bin) = math.Exp(
                _variancesQ8.At(bin) - (expectedQ8.At(bin) >> 1), PartitionedFilter.WeightBits + StepBits - shift);
        }

        for (nint bin = 0; bin < Bins; bin += Simd.IntLanes)
        {
            ComplexLanes.Load(innovation.WhitenedQ14, bin).Times(Simd.Load<int>(_gains, bin), Innovation.WhitenedBits)
                .Store(_steps, bin);
        }
    }

    private void Step(Span<int> weightsQ19, ReadOnlySpan<int> inputQ3, int shareBits)
    {
        ReadOnlySpan<int> allScales = _inputScales, steps = _steps;
        for (nint bin = 0; bin < Bins; bin += Simd.IntLanes)
        {
            Vector128<int> scales = Simd.Load(allScales, bin);
            ComplexLanes ownQ3 = ComplexLanes.Load(inputQ3, bin);
            ComplexLanes conjugates = new(ownQ3.Re * scales, -ownQ3.Im * scales);
            ComplexLanes movesQ19 = conjugates.Times(ComplexLanes.Load(steps, bin), StepBits).RoundShift(shareBits);
            (ComplexLanes.Load(weightsQ19, bin) + movesQ19).Clamp(PartitionedFilter.LargestWeightQ19)
                .Store(weightsQ19, bin);
        }
    }

    /// <summary>Each falls by the residual's share of the innovation.</summary>
    private void LowerVariances(ReadOnlySpan<short> expectedQ8)
    {
        for (nint bin = 0; bin < Bins; bin += Simd.ShortLanes)
        {
            // exp(−x) is 2 / (1 + exp(x + ln 2)) where x is large, and never under two thirds of it.
            Vector128<short> gapsQ8 =
                Vector128.Max(Simd.Load(expectedQ8, bin) - Simd.Load<short>(_residualQ8, bin), default);
            Vector128<short> sharesQ8 = math.ShareQ8.At(gapsQ8 + Simd.All(Fixed.Ln2Q8)) << 1;
            Vector128<short> loweredQ8 =
                Simd.Load<short>(_variancesQ8, bin) - Simd.MultiplyQ15(sharesQ8, Simd.All(_learningQ15));
            Simd.Store(Vector128.Max(loweredQ8, Simd.All(LowestVarianceQ8)), _variancesQ8, bin);
        }
    }

    /// <summary>The time update. An eighth of the noise is spread over all bins, so that a notch can fill.</summary>
    private void AddProcessNoise()
    {
        Span<long> powersQ38 = stackalloc long[Bins];
        long meanQ38 = 0;
        for (int partition = 0; partition < Blocks.PartitionCount; partition++)
        {
            ReadOnlySpan<int> weightsQ19 = filter[partition];
            for (int bin = 0; bin < Bins; bin++)
            {
                powersQ38[bin] += Spectrum.PowerAt(weightsQ19, bin);
            }

            meanQ38 += Spectrum.Energy(weightsQ19) / Bins;
        }

        for (int bin = 0; bin < Bins; bin++)
        {
            int powerQ8 = math.LogQ8((ulong)(powersQ38[bin] + meanQ38 / 8), 2 * PartitionedFilter.WeightBits);
            int varianceQ8 = math.AddQ8(_variancesQ8[bin] - DecayQ8, powerQ8 + ProcessNoiseQ8);
            _variancesQ8[bin] = (short)Math.Clamp(varianceQ8, LowestVarianceQ8, HighestVarianceQ8);
        }
    }

    private void Move(int riseQ8, int lowestQ8)
    {
        Vector128<short> floorQ8 = Simd.All(Math.Clamp(lowestQ8, LowestVarianceQ8, HighestVarianceQ8));
        for (nint bin = 0; bin < Bins; bin += Simd.ShortLanes)
        {
            Vector128<short> movedQ8 = Simd.Load<short>(_variancesQ8, bin) + Simd.All(riseQ8);
            Simd.Store(Vector128.Clamp(movedQ8, floorQ8, Simd.All(HighestVarianceQ8)), _variancesQ8, bin);
        }
    }
}
