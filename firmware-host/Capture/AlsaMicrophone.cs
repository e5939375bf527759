using Earshot.Audio;
using Earshot.Text;
using NAudio.Wave;

namespace Earshot.Host.Capture;

/// <summary>An ALSA device as a microphone, with its failures put into words.</summary>
internal sealed class AlsaMicrophone : IMicrophone
{
    private readonly AlsaStream _stream;
    private readonly AudioReader _reader;
    private readonly PipeWireWatch? _pipeWire;

    private AlsaMicrophone(string name, AlsaStream stream, ChannelChoice choice)
    {
        Name = name;
        _stream = stream;
        _reader = AudioReader.OpenRaw(stream, stream.Format, choice);
        _pipeWire = choice.IsOnlyReference ? null : PipeWireWatch.StartIfInUse();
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

    public string? MissingReference => _reader.MissingReference;

    public string? Misrouting => _pipeWire is { HearsLoudspeaker: true }
        ? "PipeWire gives the loudspeaker's monitor in place of a microphone, so no command counts; connect one"
        : null;

    /// <param name="device">ALSA's name for it. Null takes ALSA's default, or else the first card that records.</param>
    /// <param name="choice">The roles of its channels.</param>
    /// <exception cref="SoundCardException">The device cannot be opened.</exception>
    /// <exception cref="InputException">libasound is not installed.</exception>
    public static IMicrophone Open(string? device, ChannelChoice choice)
    {
        Alsa.Load();
        string name = device ?? "default";
        try
        {
            return OpenNamed(name, choice);
        }
        catch (AlsaException fault) when (
            device is null && fault.Error != Errno.Busy && CaptureDevices.OnCards() is [CaptureDevice first, ..])
        {
            // ALSA's default is card 0, which on a Raspberry Pi only plays.
            return Open(first.Name, choice);
        }
        catch (AlsaException fault)
        {
            throw new SoundCardException($"{name}: {ExplainRefusal(name, choice, fault)}", fault);
        }
    }

    public int Read(Span<short> samples, Span<short> reference)
    {
        try
        {
            return _reader.Read(samples, reference);
        }
        catch (AlsaException fault)
        {
            string explanation = fault.Error switch
            {
                Errno.NoDevice or Errno.BadState => "the device has gone; plug it in again",
                Errno.TimedOut => "the device delivers nothing; check its wiring and its driver",
                _ => $"capture has failed ({fault.Message}); check the device's cable and power",
            };
            throw new SoundCardException($"{Name}: {explanation}", fault);
        }
    }

    public void Dispose()
    {
        _pipeWire?.Dispose();
        _reader.Dispose();
    }

    private static string OptionFor(ChannelChoice choice) => choice.IsOnlyReference ? "--echo-device" : "--device";

    private static AlsaMicrophone OpenNamed(string name, ChannelChoice choice)
    {
        AlsaStream stream = AlsaStream.Open(name, choice) ?? throw new SoundCardException(
            $"{name}: none of its sample formats can be read; "
            + $"let ALSA convert them with {OptionFor(choice)} \"plug:'{name}'\"");
        try
        {
            return new AlsaMicrophone(name, stream, choice);
        }
        catch (AudioFormatException fault)
        {
            stream.Dispose();
            throw new SoundCardException($"{name}: {fault.Message}", fault);
        }
    }

    private static string ExplainRefusal(string name, ChannelChoice choice, AlsaException fault)
    {
        // ALSA reports a card that the user may not open as one that is not there.
        if (CaptureDevices.AreForbidden())
        {
            return DeviceFile.ExplainForbidden("audio");
        }

        string[] others = [.. CaptureDevices.All().Select(device => device.Name).Where(other => other != name)];
        string instead = others.Length > 0 ? $", or use {OptionFor(choice)} with {Spelling.Alternatives(others)}" : "";
        string cure = choice.IsOnlyReference ? "set up the loopback or the monitor" : "connect a microphone";
        return fault.Error switch
        {
            Errno.Busy =>
                $"the device is busy; stop the program that has it (\"sudo fuser -v /dev/snd/*\" names it){instead}",
            Errno.NoEntry or Errno.NoDevice => $"no such capture device; {cure}{instead}",
            _ => $"ALSA cannot open it ({fault.Message}); see what arecord says of it{instead}",
        };
    }
}
