using Earshot.Arithmetic;

namespace Earshot.Frontend;

/// <summary>Turns one frame of samples into log-mel bands.</summary>
internal sealed class LogMelAnalyzer(FrontendTables tables, LogMath math)
{
    private readonly Declipper _declipper = new();
    private readonly int[] _windowed = new int[RealFft.ArrayLength];
    private readonly int[] _spectrum = new int[RealFft.ArrayLength];

    /// <summary>Takes a <see cref="Framer.Frame"/>. The bands lie between their floors and 31 nats.</summary>
    public void Analyze(ReadOnlySpan<short> frame, Span<short> bandsQ8)
    {
        Span<int> even = _windowed.AsSpan(0, RealFft.Imaginary);
        Span<int> odd = _windowed.AsSpan(RealFft.Imaginary);
        int fractionBits = Declipper.IsClipped(frame) // within ±2²⁰ from here
            ? tables.Window.Apply(_declipper.Mend(frame), even, odd) - Declipper.HeadroomBits
            : tables.Window.Apply(frame, even, odd);
        tables.Fft.Transform(_windowed, _spectrum); // within ±2³⁰
        tables.Mel.Apply(_spectrum, fractionBits + RealFft.GainBits, math, bandsQ8);
    }
}
