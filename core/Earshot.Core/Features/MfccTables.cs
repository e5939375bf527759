using Earshot.FixedPoint;

namespace Earshot.Features;

/// <summary>The tables of MFCC extraction, shared by every recognizer of a model.</summary>
internal sealed class MfccTables
{
    public MfccTables(FrameWindow window, RealFft fft, MelFilterbank mel, AffineMap dct)
    {
        Require.That(dct.InputCount == Frames.BandStride && dct.OutputCount == Frames.CepstrumCount, "DCT size");
        Window = window;
        Fft = fft;
        Mel = mel;
        Dct = dct;
    }

    public FrameWindow Window { get; }

    public RealFft Fft { get; }

    public MelFilterbank Mel { get; }

    /// <summary>From bands in Q8 to liftered cepstra in Q5.</summary>
    public AffineMap Dct { get; }
}
