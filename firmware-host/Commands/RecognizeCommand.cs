using System.CommandLine;
using Earshot.Audio;
using Earshot.CommandLine;

namespace Earshot.Host.Commands;

/// <summary><c>earshot recognize</c>: the commands spoken in recordings, or in a stream on standard input.</summary>
internal sealed class RecognizeCommand : Command
{
    private const string StandardInput = "-";

    private readonly Argument<string[]> _files = OptionKinds.Paths("FILE", "WAV files, or - for standard input");
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object a line" };

    private readonly Option<bool> _single = new("--single")
    {
        Description = "Each file holds exactly one utterance, anywhere in it: no endpointing, one result",
    };

    /// <summary>20 ms, so that a live stream's results are not kept waiting.</summary>
    private readonly short[] _block = new short[Recognizer.SampleRate / 50];

    private readonly GarbageLimit _garbage = new();
    private readonly RecognizerArguments _recognizerArguments;
    private readonly Terminal _terminal;

    public RecognizeCommand(Terminal terminal)
        : base("recognize", "Print the commands spoken in recordings, each with its time")
    {
        _terminal = terminal;
        Add(_files);
        Add(_json);
        Add(_single);
        _recognizerArguments = new RecognizerArguments(this);
        SetAction(Run);
    }

    private int Run(ParseResult call)
    {
        string[] files = call.GetRequiredValue(_files);
        bool json = call.GetValue(_json);
        Recognizer recognizer = _recognizerArguments.CreateRecognizer(call, call.GetValue(_single));
        string current = "";
        recognizer.Recognized += (_, heard) => _terminal.Output.WriteLine(
            json ? ResultFormat.Json(heard, current) : ResultFormat.Text(heard, files.Length > 1 ? current : null));

        int exitCode = ExitCode.Done;
        foreach (string file in files)
        {
            current = file;
            try
            {
                Feed(recognizer, file);
            }
            catch (InputException fault)
            {
                _terminal.Report(fault.Message);
                exitCode = ExitCode.BadInput;
            }

            recognizer.Finish();
        }

        return exitCode;
    }

    private void Feed(Recognizer recognizer, string file)
    {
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
