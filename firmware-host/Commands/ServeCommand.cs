using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Earshot.CommandLine;
using Earshot.Host.Actions;
using Earshot.Host.Listening;
using Earshot.Host.Wyoming;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary><c>earshot serve</c>: speech-to-text and a wake word for Home Assistant, until it is stopped.</summary>
internal sealed class ServeCommand : CommandWithExamples
{
    private const string DefaultLanguage = "en";

    private readonly Option<ServerAddress?> _wyoming = OptionKinds.Parsed(
        "--wyoming",
        "HOST:PORT",
        $"Where to listen; 0.0.0.0 admits the network, with no authentication [default: {ServerAddress.Default}]",
        ServerAddress.Expected,
        ServerAddress.Parse);

    private readonly Option<string> _config = OptionKinds.Location(
        "--config", "FILE", "A configuration, in TOML, for its address, grammar, lists and wake phrase");

    private readonly Option<string> _language = new("--language")
    {
        HelpName = "CODE",
        Description = $"The language that the model is offered for [default: {DefaultLanguage}]",
    };

    private readonly ResultPrinter _printer;
    private readonly RecognizerArguments _recognizerArguments;
    private readonly Terminal _terminal;
    private readonly Hardware _hardware;

    public ServeCommand(Terminal terminal, Hardware hardware)
        : base(
            "serve",
            "Be Home Assistant's speech-to-text and wake word, over the Wyoming protocol",
            "--wyoming 127.0.0.1:10300 --grammar house.yaml --wake \"hey computer\"",
            "--config /etc/earshot/wyoming.toml")
    {
        (_terminal, _hardware) = (terminal, hardware);
        Add(_wyoming);
        Add(_config);
        Add(_language);
        _printer = new ResultPrinter(this, terminal.Output);
        _recognizerArguments = new RecognizerArguments(this, hasOnlyTexts: true);
        SetAction(Run);
    }

    private int Run(ParseResult call)
    {
        var log = new GrammarLog(_terminal);
        (ServerAddress address, RecognizerPool pool) = Read(call, log);
        using Socket listener = address.Listen();
        using var signals = new StopSignals(_hardware.Stop);
        using var output = new OutputThread(_terminal);
        using var compiler = new CompilerThread();
        using var manager = ServiceManager.Find(_hardware);
        var server = new WyomingServer(listener, pool, Print, output.Report, _hardware.Time);
        log.Post = output.Post;
        if (call.GetValue(_config) is not null || _recognizerArguments.HasGrammar(call))
        {
            signals.Reload = () => compiler.TryPost(Reload);
        }

        output.Report(ServerAddress.Announce((IPEndPoint)listener.LocalEndPoint!));
        server.Run(() => manager?.NoteProgress(), signals.Stop);
        return ExitCode.Done;

        void Print(Recognition heard) =>
            output.Post(() => _printer.Print(call, heard, file: null, severalFiles: false));

        void Reload()
        {
            try
            {
                (ServerAddress next, server.Pool) = Read(call, log);
                output.Report(
                    next == address ? "reloaded" : "warning: reloaded, but the address changes only at a restart");
            }
            catch (InputException fault)
            {
                output.Report(Reloader.ExplainRefusal(fault));
            }
        }
    }

    private (ServerAddress, RecognizerPool) Read(ParseResult call, GrammarLog log)
    {
        Configuration configuration = call.GetValue(_config) is string path ? Configuration.Load(path) : new();
        (ChosenModel chosen, RecognizerOptions options) =
            _recognizerArguments.Read(call, singleUtterance: false, referenceChannels: 0, configuration, log);
        if (configuration.Rules is [Rule first, ..])
        {
            log.Warn($"{first.Place}: serve does no actions; they are for listen");
        }

        string language = call.GetValue(_language) ?? configuration.Server.Language ?? DefaultLanguage;
        return (
            call.GetValue(_wyoming) ?? configuration.Server.Address ?? ServerAddress.Default,
            new RecognizerPool(chosen, options, language));
    }
}
