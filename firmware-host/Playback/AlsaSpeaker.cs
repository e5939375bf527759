using Earshot.Host.Capture;
using Earshot.Text;

namespace Earshot.Host.Playback;

/// <summary>An ALSA device as a loudspeaker, with its failures put into words.</summary>
internal sealed class AlsaSpeaker : ISpeaker
{
    private readonly string _name;
    private readonly Alsa.Pcm _pcm;

    private AlsaSpeaker(string name, Alsa.Pcm pcm) => (_name, _pcm) = (name, pcm);

    /// <param name="device">ALSA's name for it; null takes ALSA's default.</param>
    /// <exception cref="SoundCardException">The device cannot be opened.</exception>
    /// <exception cref="InputException">libasound is not installed.</exception>
    public static ISpeaker Open(string? device)
    {
        Alsa.Load();
        string name = device ?? "default";
        int result = Alsa.snd_pcm_open(out Alsa.Pcm pcm, name, Alsa.StreamPlayback, Alsa.ModeNonBlocking);
        if (result < 0)
        {
            pcm.Dispose();
            throw new SoundCardException($"{name}: {ExplainRefusal(new AlsaException((Errno)(-result)))}");
        }

        const int Rate = Recognizer.SampleRate, LatencyUs = 1000 * ISpeaker.BufferMilliseconds;
        if (Alsa.snd_pcm_set_params(
            pcm, Alsa.FormatS16, Alsa.AccessInterleaved, ISpeaker.ChannelCount, Rate, mayResample: 1, LatencyUs) < 0)
        {
            pcm.Dispose();
            throw new SoundCardException(
                $"{name}: it cannot play 16 kHz stereo; let ALSA convert that by naming the speaker \"plug:'{name}'\"");
        }

        return new AlsaSpeaker(name, pcm);
    }

    public void Write(ReadOnlySpan<short> frames)
    {
        try
        {
            while (!frames.IsEmpty)
            {
                int result = (int)Alsa.snd_pcm_writei(_pcm, frames, (nuint)(frames.Length / ISpeaker.ChannelCount));
                if (result > 0)
                {
                    frames = frames[(result * ISpeaker.ChannelCount)..];
                }
                else
                {
                    _ = _pcm.WaitOrRecover(result);
                }
            }
        }
        catch (AlsaException fault)
        {
            throw new SoundCardException(
                $"{_name}: playing has failed ({fault.Message}); check the device's cable", fault);
        }
    }

    public void Dispose() => _pcm.Dispose();

    private static string ExplainRefusal(AlsaException fault) => fault.Error switch
    {
        _ when CaptureDevices.AreForbidden() => DeviceFile.ExplainForbidden("audio"),
        Errno.Busy => "the speaker is busy; name one that programs can share, such as dmix or a sound server",
        Errno.NoEntry or Errno.NoDevice => "no such playback device; name a speaker that \"aplay -L\" lists",
        _ => $"ALSA cannot play on it ({fault.Message}); see what aplay says of it",
    };
}
