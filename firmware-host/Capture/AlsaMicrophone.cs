using Earshot.Audio;
using Earshot.CommandLine;
using NAudio.Wave;

namespace Earshot.Host.Capture;

/// <summary>An ALSA device as a microphone, with its failures put into words.</summary>
internal sealed class AlsaMicrophone : IMicrophone
{
    private readonly AlsaStream _stream;
    private readonly AudioReader _reader;

    private AlsaMicrophone(string name, AlsaStream stream, int? channel)
    {
        Name = name;
        _stream = stream;
        _reader = AudioReader.OpenRaw(stream, stream.Format, channel);
    }

    public string Name { get; }

    public string Format
    {
        get
        {
            WaveFormat format = _stream.Format;
            string channels = format.Channels switch { 1 => "mono", 2 => "stereo", int count => $"{count} channels" };
            string kind = format.Encoding == WaveFormatEncoding.IeeeFloat ? " float" : "";
            return $"{format.SampleRate} Hz, {channels}, {format.BitsPerSample}-bit{kind}";
        }
    }

    public long Overruns => _stream.Overruns;

    /// <param name="device">ALSA's name for it. Null takes ALSA's default, or else the first card that records.</param>
    /// <param name="channel">The one to use, counted from 1; null leaves the choice to the reader.</param>
    /// <exception cref="MicrophoneException">The device cannot be opened.</exception>
    /// <exception cref="InputException">libasound is not installed.</exception>
    public static IMicrophone Open(string? device, int? channel)
    {
        Alsa.Load();
        string name = device ?? "default";
        try
        {
            return OpenNamed(name, channel);
        }
        catch (AlsaException fault) when (
            device is null && fault.Error != Errno.Busy && CaptureDevices.OnCards() is [CaptureDevice first, ..])
        {
            // ALSA's default is card 0, which on a Raspberry Pi only plays.
            return Open(first.Name, channel);
        }
        catch (AlsaException fault)
        {
            throw new MicrophoneException($"{name}: {ExplainRefusal(name, fault)}", fault);
        }
    }

    public int Read(Span<short> samples)
    {
        try
        {
            return _reader.Read(samples);
        }
        catch (AlsaException fault)
        {
            string explanation = fault.Error switch
            {
                Errno.NoDevice or Errno.BadState => "the device has gone; plug it in again",
                Errno.TimedOut => "the device delivers nothing; check its wiring and its driver",
                _ => $"capture has failed ({fault.Message}); check the device's cable and power",
            };
            throw new MicrophoneException($"{Name}: {explanation}", fault);
        }
    }

    public void Dispose() => _reader.Dispose();

    private static AlsaMicrophone OpenNamed(string name, int? channel)
    {
        AlsaStream stream = AlsaStream.Open(name, channel) ?? throw new MicrophoneException(
            $"{name}: none of its sample formats can be read; let ALSA convert them with --device \"plug:'{name}'\"");
        try
        {
            return new AlsaMicrophone(name, stream, channel);
        }
        catch (AudioFormatException fault)
        {
            stream.Dispose();
            throw new MicrophoneException($"{name}: {fault.Message}", fault);
        }
    }

    private static string ExplainRefusal(string name, AlsaException fault)
    {
        // ALSA reports a card that the user may not open as one that is not there.
        if (CaptureDevices.AreForbidden())
        {
            return DeviceFile.ExplainForbidden("audio");
        }

        string[] others = [.. CaptureDevices.All().Select(device => device.Name).Where(other => other != name)];
        string choice = others.Length > 0 ? $", or use --device with {Spelling.Alternatives(others)}" : "";
        return fault.Error switch
        {
            Errno.Busy =>
                $"the device is busy; stop the program that has it (\"sudo fuser -v /dev/snd/*\" names it){choice}",
            Errno.NoEntry or Errno.NoDevice => $"no such capture device; connect a microphone{choice}",
            _ => $"ALSA cannot open it ({fault.Message}); see what arecord says of it{choice}",
        };
    }
}
