using System.CommandLine;
using Earshot.Audio;
using Earshot.CommandLine;
using Earshot.Host.Benchmarking;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary><c>earshot bench</c>: speed, latency and memory on this device.</summary>
internal sealed class BenchCommand : CommandWithExamples
{
    private readonly Argument<string?> _file =
        OptionKinds.OptionalPath("FILE", "A WAV file [default: a built-in drive with eight words in road noise]");

    private readonly Option<bool> _json = new("--json") { Description = "Print the figures as one JSON object" };
    private readonly Option<ReferenceChannels?> _echoChannel = EchoChannelOption.Create();
    private readonly ModelArguments _model;
    private readonly Terminal _terminal;

    public BenchCommand(Terminal terminal)
        : base("bench", "Measure speed, latency and memory on this device", "--json", "--model car.earshot car.wav")
    {
        _terminal = terminal;
        Add(_file);
        Add(_json);
        Add(_echoChannel);
        _model = new ModelArguments(this);
        SetAction(Run);
    }

    private int Run(ParseResult call)
    {
        string? file = call.GetValue(_file);
        ReferenceChannels? reference = call.GetValue(_echoChannel);
        IBenchAudio audio = file is null ? new BuiltInDrive(reference?.Count ?? 0) : new BenchFile(file, reference);
        ChosenModel chosen = _model.Load(call, configuration: null, wakePhrase: null, new GrammarLog(_terminal));
        Figures figures = Benchmark.Run(chosen, _model.Path(call), _model.Repeat(call), audio);
        if (audio.Warning is string warning)
        {
            _terminal.Report($"{Printable.Of(file!)}: warning: {warning}");
        }

        _terminal.Output.WriteLine(call.GetValue(_json) ? JsonReport.Of(figures) : TextReport.Of(figures));
        return ExitCode.Done;
    }
}
