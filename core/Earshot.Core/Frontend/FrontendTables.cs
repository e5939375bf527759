using Earshot.Arithmetic;

namespace Earshot.Frontend;

/// <summary>The constant parts of the front end, shared by every recognizer of a model.</summary>
internal sealed class FrontendTables
{
    public FrontendTables(FrameWindow window, RealFft fft, MelFilters mel, AffineMap dct)
    {
        Require.That(dct.InputCount == Frames.BandStride && dct.OutputCount == Frames.CepstrumCount, "DCT size");
        Window = window;
        Fft = fft;
        Mel = mel;
        Dct = dct;
    }

    public FrameWindow Window { get; }

    public RealFft Fft { get; }

    public MelFilters Mel { get; }

    /// <summary>From bands in Q8 to liftered cepstra in Q5.</summary>
    public AffineMap Dct { get; }
}
