using System.CommandLine;
using Earshot.Audio;
using Earshot.CommandLine;

namespace Earshot.Host.Commands;

/// <summary>The recordings named on a command line, and the options that say how to read them.</summary>
internal sealed class AudioInput
{
    private const string StandardInput = "-";

    private readonly Argument<string[]> _files = OptionKinds.Paths("FILE", "WAV files, or - for standard input");

    /// <summary>20 ms, so that a live stream's results are not kept waiting.</summary>
    private readonly short[] _block = new short[Recognizer.SampleRate / 50];

    private readonly GarbageLimit _garbage = new();
    private readonly Terminal _terminal;

    public AudioInput(Command command, Terminal terminal)
    {
        _terminal = terminal;
        command.Add(_files);
    }

    public string[] Files(ParseResult call) => call.GetRequiredValue(_files);

    /// <exception cref="InputException">The file is bad. What could be read of it has been fed.</exception>
    public void Feed(ParseResult call, string file, Recognizer recognizer)
    {
        ArgumentNullException.ThrowIfNull(call);
        string name = file == StandardInput ? "standard input" : file;
        using AudioReader audio = InputException.Guard(
            name, () => file == StandardInput ? AudioReader.Open(_terminal.OpenInput()) : AudioReader.Open(file));
        Func<int> read = () => audio.Read(_block);
        while (InputException.Guard(name, read) is > 0 and int count)
        {
            recognizer.Accept(_block.AsSpan(0, count));
            _garbage.Enforce();
        }

        if (audio.WasCutShort)
        {
            _terminal.Report($"{name}: warning: the recording is shorter than its header says; what is there was used");
        }
    }
}
