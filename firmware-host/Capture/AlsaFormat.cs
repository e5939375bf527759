using NAudio.Wave;

namespace Earshot.Host.Capture;

/// <summary>Agrees with a device on the form of its samples: as near to 16 kHz mono 16-bit as it offers.</summary>
internal static class AlsaFormat
{
    /// <summary>The card wakes the reader this often. More often costs power; less delays each command.</summary>
    private const int PeriodsPerSecond = 50;

    /// <summary>What the card keeps while the capture thread is not run: half a second. It adds no delay.</summary>
    private const int BufferedPeriods = 25;

    /// <summary>The values of <c>snd_pcm_format_t</c> that can be read, the cheapest good one first.</summary>
    private static readonly (int Code, WaveFormatEncoding Encoding, int Bits)[] Formats =
    [
        (Alsa.FormatS16, WaveFormatEncoding.Pcm, 16),
        (10, WaveFormatEncoding.Pcm, 32), // S32_LE
        (32, WaveFormatEncoding.Pcm, 24), // S24_3LE
        (14, WaveFormatEncoding.IeeeFloat, 32), // FLOAT_LE
    ];

    /// <summary>Sets the device up, ready to be read. Returns null if none of its sample formats can be.</summary>
    /// <param name="pcm">The device, just opened.</param>
    /// <param name="channel">One that should be among those delivered, counted from 1.</param>
    public static WaveFormat? Negotiate(Alsa.Pcm pcm, int? channel)
    {
        // Each call narrows the choices, or fails and leaves them as they were.
        byte[] choices = new byte[Alsa.snd_pcm_hw_params_sizeof()];
        AlsaException.ThrowIfFailed(Alsa.snd_pcm_hw_params_any(pcm, choices));
        AlsaException.ThrowIfFailed(Alsa.snd_pcm_hw_params_set_access(pcm, choices, Alsa.AccessInterleaved));

        // Asked for one channel, a sound server mixes them all, so even the first must be picked out of two.
        int channels = channel is int wanted ? Math.Max(wanted, 2) : 1;
        _ = Alsa.snd_pcm_hw_params_set_channels_min(pcm, choices, ref channels);
        AlsaException.ThrowIfFailed(Alsa.snd_pcm_hw_params_set_channels_near(pcm, choices, ref channels));

        // Any higher rate is better than a nearer one that is too low.
        int rate = Recognizer.SampleRate;
        _ = Alsa.snd_pcm_hw_params_set_rate_min(pcm, choices, ref rate);
        AlsaException.ThrowIfFailed(Alsa.snd_pcm_hw_params_set_rate_near(pcm, choices, ref rate));

        int chosen = Array.FindIndex(Formats, each => Alsa.snd_pcm_hw_params_set_format(pcm, choices, each.Code) == 0);
        if (chosen < 0)
        {
            return null;
        }

        nuint periodFrames = (nuint)(rate / PeriodsPerSecond), bufferFrames = periodFrames * BufferedPeriods;
        AlsaException.ThrowIfFailed(Alsa.snd_pcm_hw_params_set_period_size_near(pcm, choices, ref periodFrames));
        AlsaException.ThrowIfFailed(Alsa.snd_pcm_hw_params_set_buffer_size_near(pcm, choices, ref bufferFrames));
        AlsaException.ThrowIfFailed(Alsa.snd_pcm_hw_params(pcm, choices));

        (_, WaveFormatEncoding encoding, int bits) = Formats[chosen];
        return encoding == WaveFormatEncoding.Pcm
            ? new WaveFormat(rate, bits, channels)
            : WaveFormat.CreateIeeeFloatWaveFormat(rate, channels);
    }
}
