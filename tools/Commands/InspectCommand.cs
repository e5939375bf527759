using System.CommandLine;
using Earshot.Arithmetic;
using Earshot.CommandLine;
using Earshot.Models;
using Earshot.Search;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model inspect</c>: what is in a model.</summary>
internal sealed class InspectCommand : Command
{
    private readonly Argument<string> _model = new("MODEL") { Description = "An .earshot model" };
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object" };
    private readonly Terminal _terminal;

    public InspectCommand(Terminal terminal)
        : base("inspect", "Show a model's words, sizes and settings")
    {
        _terminal = terminal;
        Add(_model);
        Add(_json);
        SetAction(Run);
    }

    private static double Decibels(int natsQ8) => Math.Round(10 / Math.Log(10) * natsQ8 / Fixed.OneQ8, 1);

    private void Run(ParseResult call)
    {
        string path = call.GetRequiredValue(_model);
        (Model model, SectionReader file) = InputException.Guard(path, () =>
        {
            using FileStream stream = File.OpenRead(path);
            return SectionReader.Read(stream, FileKind.Model, sections => (ModelFile.Parse(sections), sections));
        });
        var acoustics = (Acoustics.GaussianModel)model.Acoustics;
        var facts = new
        {
            FormatVersion = file.Version,
            Bytes = file.Length,
            Sections = file.SectionLengths,
            model.Words,
            Loop = model.Graph.Edges.Any(edge => edge.Word != Edge.Pause && edge.To <= edge.From),
            acoustics.Mixtures.Bits,
            States = acoustics.Mixtures.StateCount,
            Gaussians = acoustics.Mixtures.BaseCostsQ8.Length,
            Features = acoustics.Mixtures.Dimensions,
            ContextFrames = 2 * acoustics.Context + 1,
            PriorComponents = model.Features.Prior.Components.Length,
            model.Features.Settings.NBest,
            LargestAttenuationDb = Decibels(model.Features.Settings.LargestAttenuationQ8),
            VerifierWeights = model.Rejection.Verifier.Maps.Sum(map => map.Weights.Length),
            PauseSeconds = (double)model.Search.Pause.Frames / Frontend.Frames.PerSecond,
            Threshold = Math.Round((double)model.Rejection.ThresholdQ15 / Fixed.OneQ15, 3),
        };
        if (call.GetValue(_json))
        {
            _terminal.Output.WriteJson(facts);
            return;
        }

        _terminal.Output.WriteTable(
            2,
            ["format", $"version {facts.FormatVersion}, {facts.Bytes} bytes, checksum good"],
            ["sections", string.Join(", ", facts.Sections.Select(section => $"{section.Key} {section.Value}"))],
            ["words", string.Join(' ', facts.Words)],
            ["utterance", $"{(facts.Loop ? "one word or more" : "one word")}, then a pause of {facts.PauseSeconds} s"],
            ["acoustics", $"{facts.Gaussians} Gaussians of {facts.Bits} bits in {facts.States} states"],
            ["features", $"{facts.Features}, from the cepstra of {facts.ContextFrames} frames"],
            [
                "compensation",
                $"the best {facts.NBest} of {facts.PriorComponents} components, up to {facts.LargestAttenuationDb} dB",
            ],
            ["verifier", $"{facts.VerifierWeights} weights of 8 bits"],
            ["threshold", $"{facts.Threshold}"]);
    }
}
