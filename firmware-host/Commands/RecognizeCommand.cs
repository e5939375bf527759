using System.CommandLine;
using Earshot.Audio;
using Earshot.CommandLine;
using Earshot.Host.Actions;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary><c>earshot recognize</c>: the commands spoken in recordings, or in a stream on standard input.</summary>
internal sealed class RecognizeCommand : CommandWithExamples
{
    private readonly Option<bool> _single = new("--single")
    {
        Description = "Each file holds exactly one utterance, anywhere in it: no endpointing, one result",
    };

    private readonly AudioInput _input;
    private readonly ResultPrinter _printer;
    private readonly RecognizerArguments _recognizerArguments;
    private readonly TrialArguments _trial;
    private readonly Terminal _terminal;
    private readonly FileRuns _runs;

    public RecognizeCommand(Terminal terminal, FileRuns runs)
        : base(
            "recognize",
            "Print the commands spoken in recordings, each with its time",
            "drive.wav",
            "--model car.earshot --wake \"hey computer\" --json one.wav two.wav",
            "--grammar phone.gram --list contact=contacts.csv call.wav",
            "--echo-channel 2 microphone-and-music.wav",
            "--raw S32_LE --rate 48000 --channels 2 - <capture.raw")
    {
        _terminal = terminal;
        _runs = runs;
        _input = new AudioInput(this, terminal);
        _printer = new ResultPrinter(this, terminal.Output);
        Add(_single);
        _recognizerArguments = new RecognizerArguments(this);
        _trial = new TrialArguments(this);
        SetAction(Run);
    }

    private int Run(ParseResult call)
    {
        string[] files = _runs.Unfold(_input.Files(call));
        Configuration? configuration = _trial.LoadConfiguration(call);
        ChannelChoice channels = _input.Channels(call, configuration?.Echo?.Channels);
        var log = new GrammarLog(_terminal);
        (ChosenModel chosen, RecognizerOptions options) = _recognizerArguments.Read(
            call, call.GetValue(_single), channels.Reference?.Count ?? 0, configuration, log);
        RecognitionStream recognizer = chosen.CreateRecognizer(options);
        DialogActions? dialog = configuration is null ? null : new(new(recognizer, chosen.Compilation), log, RunNow);
        using LiveInput? live = configuration is not null && files is ["-"] ? new LiveInput(_terminal) : null;
        Action<Action> print = work => work();
        if (live is not null)
        {
            (log.Post, _input.Report, recognizer.Admit) = (print = live.Output.Post, live.Output.Report, live.Admit);
        }

        using ActionTrial? actions =
            _trial.Start(call, configuration?.For(chosen.Model, options), live is not null, _input.Report);
        Perform(Rule.Start);
        int exitCode = ExitCode.Done;
        foreach (string file in files)
        {
            try
            {
                _input.Feed(call, file, channels, recognizer, Arrive, () => Announce(file));
            }
            catch (InputException fault)
            {
                _input.Report(fault.Message);
                exitCode = ExitCode.BadInput;
            }

            recognizer.Finish();
            Announce(file);
        }

        bool hasFailed = actions?.Finish() is false || dialog is { HasFailures: true };

        // The pins go off before the wait for a slow reader.
        actions?.Dispose();
        return live?.Finish() is false || hasFailed ? ExitCode.BadInput : exitCode;

        static bool RunNow(Action work)
        {
            work();
            return true;
        }

        void Arrive(int sampleCount) => live?.Add(sampleCount, actions!.Mute.IsMuted);

        void Print(Recognition heard, string file) => print(() => _printer.Print(call, heard, file, files.Length > 1));

        void Perform(Recognition heard)
        {
            if (actions?.Perform(heard, live?.Clock.EndOf(heard)) is true)
            {
                dialog!.Perform(configuration!, heard);
            }
        }

        void Announce(string file)
        {
            while (recognizer.TryPoll(out Recognition? heard))
            {
                Print(heard, file);
                Perform(heard);
            }
        }
    }
}
