using System.Runtime.Intrinsics;
using Earshot.FixedPoint;

namespace Earshot.Enhancement;

/// <summary>
/// A partitioned-block FIR filter in the frequency domain, for overlap-save: one channel's echo path.
/// </summary>
internal sealed class PartitionedFilter(WideFft fft)
{
    public const int WeightBits = 19;

    /// <summary>The echo may be 42 dB louder than the reference.</summary>
    public const int LargestWeightQ19 = 128 << WeightBits;

    /// <summary>That of a full-scale tone. Two channels' sum is still what the inverse FFT takes.</summary>
    private const int LargestBinQ3 = Blocks.Length * Blocks.LargestSampleQ3;

    private readonly int[] _weightsQ19 = new int[Blocks.PartitionCount * Spectrum.Length];
    private readonly int[] _tapsQ19 = new int[WideFft.Size];

    /// <summary>A partition's weights, as a <see cref="Spectrum"/>.</summary>
    public Span<int> this[int partition] => _weightsQ19.AsSpan(partition * Spectrum.Length, Spectrum.Length);

    /// <summary>Adds the first partitions' output in the first bins.</summary>
    public void Apply(SpectrumHistory input, int partitionCount, int binCount, Span<int> outputQ3)
    {
        Span<(int Weights, int Input)> offsets = stackalloc (int, int)[Blocks.PartitionCount];
        int count = 0;
        for (int partition = 0; partition < partitionCount; partition++)
        {
            offsets[count] = (partition * Spectrum.Length, input.OffsetOf(partition));
            count += input.HasSound(partition) ? 1 : 0;
        }

        outputQ3 = outputQ3[..Spectrum.Length];
        offsets = offsets[..count];
        for (nint bin = 0; bin < binCount && count > 0; bin += Simd.IntLanes)
        {
            ReadOnlySpan<int> weightsQ19 = _weightsQ19.From(bin), inputsQ3 = input.SpectraQ3.From(bin);
            WideSums re = default, im = default;
            foreach ((int weightOffset, int inputOffset) in offsets)
            {
                ComplexLanes w = ComplexLanes.Load(weightsQ19, weightOffset);
                ComplexLanes x = ComplexLanes.Load(inputsQ3, inputOffset);
                re = Simd.SubtractProducts(Simd.AddProducts(re, w.Re, x.Re), w.Im, x.Im);
                im = Simd.AddProducts(Simd.AddProducts(im, w.Re, x.Im), w.Im, x.Re);
            }

            ComplexLanes ownQ3 =
                new(Simd.RoundShift(re, WeightBits, LargestBinQ3), Simd.RoundShift(im, WeightBits, LargestBinQ3));
            (ComplexLanes.Load(outputQ3, bin) + ownQ3).Store(outputQ3, bin);
        }
    }

    /// <summary>The gradient constraint: takes off the taps that would wrap around in a circular convolution.</summary>
    public void Constrain(int partition)
    {
        Span<int> weightsQ19 = this[partition];
        fft.Inverse(weightsQ19, _tapsQ19);
        _tapsQ19.AsSpan(Blocks.Length).Clear();
        fft.Forward(_tapsQ19, weightsQ19);
        for (nint bin = 0; bin < Spectrum.BinCount; bin += Simd.IntLanes)
        {
            ComplexLanes.Load(weightsQ19, bin).Clamp(LargestWeightQ19).Store(weightsQ19, bin);
        }
    }

    /// <summary>The place of the largest tap in the first partitions.</summary>
    public int FindPeak(int partitionCount)
    {
        (int place, int peakQ19) = (0, 0);
        for (int partition = 0; partition < partitionCount; partition++)
        {
            fft.Inverse(this[partition], _tapsQ19);
            for (int tap = 0; tap < Blocks.Length; tap++)
            {
                int sizeQ19 = Math.Abs(_tapsQ19[tap]);
                (place, peakQ19) = sizeQ19 > peakQ19 ? (partition * Blocks.Length + tap, sizeQ19) : (place, peakQ19);
            }
        }

        return place;
    }

    /// <param name="gainQ15">At most 16.</param>
    public void Scale(int gainQ15)
    {
        for (int partition = 0; partition < Blocks.PartitionCount; partition++)
        {
            Span<int> weightsQ19 = this[partition];
            for (nint bin = 0; bin < Spectrum.BinCount; bin += Simd.IntLanes)
            {
                ComplexLanes.Load(weightsQ19, bin).Times(Vector128.Create(gainQ15), 15).Clamp(LargestWeightQ19)
                    .Store(weightsQ19, bin);
            }
        }
    }

    /// <summary>Moves the response so many partitions earlier, or later if negative. What leaves is lost.</summary>
    public void Shift(long partitions)
    {
        int moved = (int)Math.Min(Math.Abs(partitions), Blocks.PartitionCount) * Spectrum.Length;
        Span<int> allQ19 = _weightsQ19;
        if (partitions > 0)
        {
            allQ19[moved..].CopyTo(allQ19);
            allQ19[^moved..].Clear();
        }
        else
        {
            allQ19[..^moved].CopyTo(allQ19[moved..]);
            allQ19[..moved].Clear();
        }
    }
}
