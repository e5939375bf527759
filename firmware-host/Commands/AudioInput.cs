using System.CommandLine;
using System.CommandLine.Parsing;
using Earshot.Audio;
using Earshot.CommandLine;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary>The recordings named on a command line, and the options that say how to read them.</summary>
internal sealed class AudioInput
{
    private const string StandardInput = "-";

    /// <summary>20 ms, so that a live stream's results are not kept waiting.</summary>
    private const int LiveBlockSamples = Recognizer.SampleRate / 50;

    private readonly Argument<string[]> _files = OptionKinds.Paths("FILE", "WAV files, or - for standard input");

    private readonly Option<SampleFormat?> _raw = OptionKinds.Parsed<SampleFormat>(
        "--raw",
        "FORMAT",
        "The input has no header, and these samples: ffmpeg's or ALSA's name, such as s16le or S32_LE",
        "u8, s8, s16le, u16le, s24le, s32le, f32le, f64le (or with be), mulaw, alaw, or ALSA's name for one",
        SampleFormat.Named);

    private readonly Option<int?> _rate = OptionKinds.Count(
        "--rate", "With --raw: samples a second [default: 16000]", AudioFormat.LowestRate, AudioFormat.HighestRate);

    private readonly Option<int?> _channels = OptionKinds.Count(
        "--channels", "With --raw: how many channels there are [default: 1]", 1, AudioFormat.MaxChannels);

    private readonly Option<int?> _channel = OptionKinds.Count(
        "--channel", "Use only this channel, counted from 1 [default: a mix of all]", 1, AudioFormat.MaxChannels);

    private readonly Option<ReferenceChannels?> _echoChannel = EchoChannelOption.Create();
    private readonly short[] _block = new short[Recognizer.SampleRate / 4];
    private readonly byte[] _readAhead = GC.AllocateUninitializedArray<byte>(ReadAheadStream.BufferBytes);
    private readonly GarbageLimit _garbage = new();
    private readonly Terminal _terminal;
    private int _samplesSinceGarbageCheck;

    public AudioInput(Command command, Terminal terminal)
    {
        (_terminal, Report) = (terminal, terminal.Report);
        _rate.HelpName = "HZ";
        command.Add(_files);
        command.Add(_raw);
        command.Add(_rate);
        command.Add(_channels);
        command.Add(_channel);
        command.Add(_echoChannel);
        command.Validators.Add(CheckRawOptions);
    }

    /// <summary>Takes the warnings.</summary>
    public Action<string> Report { get; set; }

    public string[] Files(ParseResult call) => call.GetRequiredValue(_files);

    /// <param name="otherReference">It stands if the option is not given.</param>
    /// <exception cref="InputException">One channel is named for both roles.</exception>
    public ChannelChoice Channels(ParseResult call, ReferenceChannels? otherReference) =>
        EchoChannelOption.Choose(call.GetValue(_channel), call.GetValue(_echoChannel) ?? otherReference);

    /// <param name="arrived">Gets the length of each block before the recognizer takes it.</param>
    /// <param name="accepted">Is called each time the recognizer has taken a block.</param>
    /// <exception cref="InputException">The file is bad. What could be read of it has been fed.</exception>
    public void Feed(
        ParseResult call,
        string file,
        ChannelChoice channels,
        RecognitionStream recognizer,
        Action<int> arrived,
        Action accepted)
    {
        string? path = file == StandardInput ? null : file;
        string name = path ?? "standard input";
        Stream stream = InputException.Guard(name, () => path is null ? _terminal.OpenInput() : OpenFile(path));

        // What cannot seek may be a microphone, and never end. A file is judged whole, as it may start with silence.
        bool mayBeLive = !stream.CanSeek;
        using AudioReader audio =
            InputException.Guard(name, () => Open(call, new ReadAheadStream(stream, _readAhead), path, channels));
        var watch = new DeadInputWatch();
        var referenceWatch = new ReferenceWatch(warning => Warn(name, warning));
        bool hasWarnedOfZeros = false;
        short[] reference = new short[_block.Length * recognizer.ReferenceChannels];
        Func<int> read = () => audio.Read(mayBeLive ? _block.AsSpan(0, LiveBlockSamples) : _block, reference);
        while (InputException.Guard(name, read) is > 0 and int count)
        {
            if (watch.Observe(_block.AsSpan(0, count)) && mayBeLive)
            {
                Warn(name, $"only zeros are arriving; {CureForZeros(call)}");
                hasWarnedOfZeros = true;
            }

            arrived(count);
            recognizer.AcceptWithReference(
                _block.AsSpan(0, count), reference.AsSpan(0, count * recognizer.ReferenceChannels));
            referenceWatch.Observe(recognizer.ReferenceFault, audio.MissingReference);
            accepted();
            LimitGarbage(count);
        }

        if (watch.WasAllZeros && !hasWarnedOfZeros)
        {
            Warn(name, $"the recording is only zeros; {CureForZeros(call)}");
        }

        if (audio.Warning is string warning)
        {
            Warn(name, warning);
        }
    }

    private static FileStream OpenFile(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);

    /// <summary>Asking the runtime costs too much to be done for each block of a live stream.</summary>
    private void LimitGarbage(int sampleCount)
    {
        _samplesSinceGarbageCheck += Math.Max(sampleCount, LiveBlockSamples);
        if (_samplesSinceGarbageCheck >= _block.Length)
        {
            _samplesSinceGarbageCheck = 0;
            _garbage.Enforce();
        }
    }

    private AudioReader Open(ParseResult call, Stream stream, string? path, ChannelChoice channels)
    {
        AudioFormat? raw = call.GetValue(_raw) is SampleFormat sample
            ? new AudioFormat(sample, call.GetValue(_rate) ?? Recognizer.SampleRate, call.GetValue(_channels) ?? 1)
            : null;
        try
        {
            return AudioReader.Open(stream, path, raw, channels);
        }
        catch (AudioFormatException fault) when (fault.MayBeRaw)
        {
            throw new AudioFormatException($"{fault.Message} (samples without a header need --raw)");
        }
    }

    private void CheckRawOptions(CommandResult call)
    {
        bool IsGiven(Option option) => call.GetResult(option) is not null;

        if (!IsGiven(_raw) && IsGiven(_rate))
        {
            call.AddError("--rate describes input without a header, so it needs --raw");
        }
        else if (!IsGiven(_raw) && IsGiven(_channels))
        {
            call.AddError("--channels describes input without a header, so it needs --raw; --channel chooses one");
        }
        else if (IsGiven(_raw) && Count(call, _channel) > (IsGiven(_channels) ? Count(call, _channels) : 1))
        {
            call.AddError("--channel is more than --channels, which is 1 unless given");
        }
    }

    /// <summary>Null if it is missing or bad. Asking the parser for a bad value would throw.</summary>
    private static int? Count(CommandResult call, Option<int?> option) =>
        call.GetResult(option) is { Tokens: [.., Token last] } && int.TryParse(last.Value, out int count)
            ? count
            : null;

    private string CureForZeros(ParseResult call) => call.GetValue(_channel) is null
        ? "check that the microphone is connected, and not muted in alsamixer"
        : "try another --channel, and check that the microphone is connected and not muted";

    private void Warn(string name, string warning) =>
        Report($"{Printable.Of(name)}: warning: {warning}");
}
