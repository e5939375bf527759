namespace Earshot.Features;

/// <summary>The front end's fixed sizes. Up to the bands, they are those of CMU Sphinx's US English model.</summary>
internal static class Frames
{
    public const int SampleRate = 16000;
    public const int Length = 400;
    public const int Hop = 160;
    public const int PerSecond = SampleRate / Hop;
    public const int FftSize = 512;

    /// <summary>The bins below the Nyquist frequency.</summary>
    public const int BinCount = FftSize / 2;

    public const int BandCount = 25;

    /// <summary>A frame's bands are padded to whole vectors.</summary>
    public const int BandStride = 32;

    /// <summary>Sphinx's 13 and three more, which help in a car. Twenty cost more time and gain nothing.</summary>
    public const int CepstrumCount = 16;
}
