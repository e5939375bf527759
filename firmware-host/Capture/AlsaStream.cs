using Earshot.Audio;
using Earshot.CommandLine;
using NAudio.Wave;

namespace Earshot.Host.Capture;

/// <summary>The bytes that an ALSA device captures. The stream never ends; it fails with an AlsaException.</summary>
internal sealed class AlsaStream : OneWayStream
{
    private readonly Alsa.Pcm _pcm;

    private AlsaStream(Alsa.Pcm pcm, WaveFormat format)
        : base(FileAccess.Read)
    {
        _pcm = pcm;
        Format = format;
    }

    public WaveFormat Format { get; }

    /// <summary>How often the card has stopped and been started again, with samples lost each time.</summary>
    public long Overruns { get; private set; }

    /// <summary>
    /// Takes the card's own rate and channels even from a device that would convert them. ALSA's built-in resampler
    /// folds high frequencies into the speech, and its mix of two microphones in opposite phase is silence. ALSA
    /// converts only a sample format that cannot be read otherwise.
    /// </summary>
    /// <returns>Null if the device has no format that can be read, and cannot convert either.</returns>
    public static AlsaStream? Open(string device, ChannelChoice choice) =>
        Open(device, choice, Alsa.ModeOwnRateAndChannels | Alsa.ModeOwnFormat)
        ?? Open(device, choice, Alsa.ModeOwnRateAndChannels);

    /// <summary>Waits for at least one frame.</summary>
    public override int Read(Span<byte> buffer)
    {
        // At the end of its input, ALSA's file plugin counts frames that it has not written.
        buffer.Clear();
        while (true)
        {
            int frames = (int)Alsa.snd_pcm_readi(_pcm, buffer, (nuint)(buffer.Length / Format.BlockAlign));
            if (frames > 0)
            {
                return frames * Format.BlockAlign;
            }

            Overruns += _pcm.WaitOrRecover(frames) ? 1 : 0;
        }
    }

    protected override void Dispose(bool disposing)
    {
        _pcm.Dispose();
        base.Dispose(disposing);
    }

    private static AlsaStream? Open(string device, ChannelChoice choice, int mode)
    {
        // Opened to block, a busy device would keep the caller waiting with no word of why.
        int result = Alsa.snd_pcm_open(out Alsa.Pcm pcm, device, Alsa.StreamCapture, mode | Alsa.ModeNonBlocking);
        WaveFormat? format = null;
        try
        {
            AlsaException.ThrowIfFailed(result);
            format = AlsaFormat.Negotiate(pcm, choice.Highest);
            return format is null ? null : new AlsaStream(pcm, format);
        }
        finally
        {
            if (format is null)
            {
                pcm.Dispose();
            }
        }
    }
}
