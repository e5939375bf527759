using Earshot.Features;

namespace Earshot.Tools.Pictures;

/// <summary>The bands of a stream, frame by frame. A frame that was never set is blank.</summary>
internal sealed class Spectrogram
{
    private readonly Dictionary<long, short[]> _bandsQ8 = [];

    public void Set(long frame, ReadOnlySpan<short> bandsQ8) => _bandsQ8[frame] = bandsQ8[..Frames.BandCount].ToArray();

    /// <summary>A band's mean level over some frames, in dB; not a number if they are all blank.</summary>
    public double DecibelsOf(int band, int firstFrame, int frameCount) => Decibels.FromQ8(
        Enumerable.Range(firstFrame, frameCount).Average(frame => _bandsQ8.GetValueOrDefault(frame)?[band])
        ?? double.NaN);
}
