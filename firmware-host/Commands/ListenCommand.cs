using System.CommandLine;
using Earshot.Audio;
using Earshot.CommandLine;
using Earshot.Control;
using Earshot.Host.Actions;
using Earshot.Host.Actions.Sounds;
using Earshot.Host.Boards;
using Earshot.Host.Capture;
using Earshot.Host.Listening;
using Earshot.Host.Playback;
using Earshot.Host.Recording;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary><c>earshot listen</c>: the commands spoken into a microphone, acted on until it is stopped.</summary>
internal sealed class ListenCommand : CommandWithExamples
{
    private readonly Option<string> _config = OptionKinds.Location(
        "--config", "FILE", "What to do on each command: pins, programs, MQTT messages and sounds, in TOML");

    private readonly Option<bool> _wait = new("--wait")
    {
        Description = "Wait for a microphone that is missing or busy at the start, as for one that goes later",
    };

    private readonly Option<bool> _control = new("--control")
    {
        Description = "Take orders from standard input, one JSON object a line, and print JSON",
    };

    private readonly BoardArguments _boardArguments;
    private readonly RecordArguments _recordArguments;
    private readonly ResultPrinter _printer;
    private readonly RecognizerArguments _recognizerArguments;
    private readonly Terminal _terminal;
    private readonly Hardware _hardware;

    public ListenCommand(Terminal terminal, Hardware hardware)
        : base(
            "listen",
            "Print and act on the commands spoken into a microphone, until stopped",
            "--board respeaker-2mic --config earshot.toml",
            "--model car.earshot --wake \"hey computer\" --echo-channel 2",
            "--grammar car.gram --list contact=contacts.csv --control",
            "--device plughw:CARD=Device,DEV=0 --all --record my-car")
    {
        _terminal = terminal;
        _hardware = hardware;
        _boardArguments = new BoardArguments(this);
        Add(_config);
        Add(_wait);
        Add(_control);
        _recordArguments = new RecordArguments(this);
        _printer = new ResultPrinter(this, terminal.Output);
        _recognizerArguments = new RecognizerArguments(this);
        SetAction(Run);
    }

    private int Run(ParseResult call)
    {
        Configuration configuration = LoadConfiguration(call);
        BoardProfile profile = _boardArguments.LoadProfile(call, configuration);
        ChannelChoice channels = EchoChannelOption.Choose(profile.Channel, profile.Echo?.Channels);
        bool playsSounds = configuration.Steps.OfType<PlayStep>().Any();
        using LiveReference? reference = LiveReference.Of(profile.Echo, playsSounds, _hardware.Time);
        var log = new GrammarLog(_terminal);
        Setup setup = ReadSetup(configuration);
        RecognitionStream recognizer = setup.Chosen.CreateRecognizer(setup.Options);
        Stream? orders = call.GetValue(_control) ? InputException.Guard("standard input", _terminal.OpenInput) : null;
        Func<TakeFolder>? folder = _recordArguments.FolderOpener(call);

        // From here on there is something to undo, and every way out undoes it in reverse.
        using var signals = new StopSignals(_hardware.Stop);
        using var output = new OutputThread(_terminal);
        using Recorder? recorder = folder is null ? null : new(folder, output.Report);
        using var board = new Board(profile, _hardware, output.Report);
        using var actions = new ActionRunner(
            setup.Configuration,
            () => _hardware.OpenGpio(profile.GpioChip),
            StartPlayer,
            board.Mute,
            output.Report,
            _hardware.Time);
        using var compiler = new CompilerThread();
        var controller = new Controller(recognizer, setup.Chosen.Compilation);
        var dialog = new DialogActions(controller, log, compiler.TryPost);
        var reloader = new Reloader(setup, recognizer, controller, actions, output.Report);
        log.Post = output.Post;
        if (call.GetValue(_config) is not null || _recognizerArguments.HasGrammar(call))
        {
            signals.Reload = () => compiler.TryPost(() => reloader.Reload(Reread));
        }

        if (orders is not null)
        {
            OrderReader.Start(orders, Answer);
        }

        reference?.Start(_hardware, output.Report, signals.Stop);
        using var capture = new CaptureThread(Capture, _hardware.QueuedBlocks, signals.Stop);
        var listener = new Listener(recognizer, reference, board, Announce);
        var watch = new ReferenceWatch(warning => output.Report($"warning: {warning}"));
        using var manager = ServiceManager.Find(_hardware);
        for (bool hasStarted = false; capture.Take(out AudioBlock block);)
        {
            lock (controller.StreamLock)
            {
                if (!hasStarted && block.Count > 0)
                {
                    hasStarted = true;
                    Perform(Rule.Start, spokenAt: null);
                }

                listener.Accept(block);
            }

            watch.Observe(recognizer.ReferenceFault);
            recorder?.Add(block.Samples[..block.Count], block.IsMuted);
            manager?.NoteProgress();
        }

        return ExitCode.Done;

        Setup ReadSetup(Configuration settings)
        {
            (ChosenModel chosen, RecognizerOptions options) =
                _recognizerArguments.Read(call, singleUtterance: false, reference?.ChannelCount ?? 0, settings, log);
            return new Setup(settings.For(chosen.Model, options), chosen, options);
        }

        Setup Reread()
        {
            Configuration next = LoadConfiguration(call);
            next.CheckPins(profile);
            return ReadSetup(next);
        }

        void Answer(string order)
        {
            controller.Answer(order, reply => output.Post(() => _terminal.Output.WriteLine(reply)));
            output.CatchUp();
        }

        void Capture(Action<AudioBlock> deliver, CancellationToken stop)
        {
            var loop = new CaptureLoop(
                () => _hardware.OpenMicrophone(profile.Device, channels),
                block => deliver(block with
                {
                    IsMuted = board.Mute.IsMuted,
                    IsInvited = board.IsInviting,
                    ReferenceFrames = block.Count > 0 ? reference?.Claim(block) : null,
                }),
                output.Report,
                _hardware.Time,
                reference?.FromMicrophone);
            loop.Run(call.GetValue(_wait), stop);
        }

        Player StartPlayer(Action<string> report) =>
            new(() => _hardware.OpenSpeaker(profile.Speaker), reference?.FromPlayer, report, _hardware.Time);

        void Announce(Recognition heard, long? spokenAt)
        {
            output.Post(() => _printer.Print(call, heard, file: null, severalFiles: false, orders is not null));
            Perform(heard, spokenAt);
            recorder?.Note(heard);
        }

        void Perform(Recognition heard, long? spokenAt)
        {
            if (actions.Perform(heard, spokenAt))
            {
                dialog.Perform(actions.Configuration, heard);
            }
        }
    }

    private Configuration LoadConfiguration(ParseResult call) =>
        call.GetValue(_config) is string path ? Configuration.Load(path) : new();
}
