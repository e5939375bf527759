using Earshot.FixedPoint;

namespace Earshot.Features;

/// <summary>Log-mel analysis of one frame of samples.</summary>
internal sealed class LogMelAnalyzer(MfccTables tables, LogMath math)
{
    private readonly Declipper _declipper = new();
    private readonly int[] _wide = new int[Frames.Length];
    private readonly short[] _points = new short[RealFft.ArrayLength];
    private readonly short[] _spectrum = new short[RealFft.ArrayLength];

    /// <summary>Takes a <see cref="Framer.Frame"/>. The bands lie between their floors and 31 nats.</summary>
    public void Analyze(ReadOnlySpan<short> frame, Span<short> bandsQ8)
    {
        (SampleRange range, int gainBits) = (SampleRange.Of(frame), RealFft.GainBits);
        if (Declipper.IsClipped(range))
        {
            frame = _declipper.Mend(frame);
            (range, gainBits) = (SampleRange.Of(frame), gainBits - Declipper.HeadroomBits);
        }

        FrameScale scale = tables.Window.Apply(frame, range.Offset, math, _wide, _points); // a norm just under 2¹⁴
        tables.Fft.Transform(_points, _spectrum); // just under 2¹⁵
        tables.Mel.Apply(_spectrum, scale with { FractionBits = scale.FractionBits + gainBits }, math, bandsQ8);
    }
}
