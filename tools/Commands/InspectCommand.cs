using System.CommandLine;
using Earshot.Acoustics;
using Earshot.Arithmetic;
using Earshot.CommandLine;
using Earshot.Models;
using Earshot.Rejection;
using Earshot.Search;
using Earshot.Tools.Quantization;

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

    private static (int Bits, int Gaussians, int Codebooks, int Features, int Context) SizesOf(IAcousticModel model)
    {
        if (model is TiedMixtureModel { Codebooks: var books, Bridge: var bridge })
        {
            return (8, books.BaseCostsQ4.Length, books.Count, bridge.FeatureCount, bridge.Context);
        }

        var own = (GaussianModel)model;
        return (own.Mixtures.Bits, own.Mixtures.BaseCostsQ8.Length, 0, own.Mixtures.Dimensions, own.Context);
    }

    /// <summary>
    /// Junctions are peeled off as nothing leads to them any more. What remains lies on a loop, or after.
    /// </summary>
    private static bool HasLoop(WordGraph graph)
    {
        Edge[] spoken = [.. graph.Edges.Where(edge => edge.Word != Edge.Pause)];
        ILookup<int, int> onward = spoken.ToLookup(edge => edge.From, edge => edge.To);
        Dictionary<int, int> entries = spoken.CountBy(edge => edge.To).ToDictionary();
        List<int> peeled = [.. Enumerable.Range(0, graph.JunctionCount).Except(entries.Keys)];
        for (int i = 0; i < peeled.Count; i++)
        {
            peeled.AddRange([.. onward[peeled[i]].Where(junction => --entries[junction] == 0)]);
        }

        return peeled.Count < graph.JunctionCount;
    }

    private void Run(ParseResult call)
    {
        string path = call.GetRequiredValue(_model);
        (Model model, SectionReader file) = InputException.Guard(path, () =>
        {
            using FileStream stream = File.OpenRead(path);
            return SectionReader.Read(stream, FileKind.Model, sections => (ModelFile.Parse(sections), sections));
        });
        var sizes = SizesOf(model.Acoustics);
        var facts = new
        {
            FormatVersion = file.Version,
            Bytes = file.Length,
            Sections = file.SectionLengths,
            model.Words,
            Intents = model.Meanings?.Intents ?? [],
            Slots = model.Meanings?.Slots ?? [],
            Loop = HasLoop(model.Graph),
            Nodes = model.Graph.Nodes.Length,
            sizes.Bits,
            States = model.Acoustics.StateCount,
            sizes.Gaussians,
            sizes.Codebooks,
            sizes.Features,
            ContextFrames = 2 * sizes.Context + 1,
            PriorComponents = model.Features.Prior.Components.Length,
            model.Features.Settings.NBest,
            LargestAttenuationDb = Math.Round(Decibels.FromQ8(model.Features.Settings.LargestAttenuationQ8), 1),
            Equalized = !model.Features.Frontend.Mel.Bands.SequenceEqual(ModelTables.Frontend.Mel.Bands),
            Corrections = model.Features.Corrections?.Count ?? 0,
            VerifierWeights = (model.Rejection.Critic as Verifier)?.Maps.Sum(map => map.Weights.Length) ?? 0,
            PauseSeconds = (double)model.Search.Pause.Frames / Frontend.Frames.PerSecond,
            Threshold = Math.Round((double)model.Rejection.ThresholdQ15 / Fixed.OneQ15, 3),
        };
        if (call.GetValue(_json))
        {
            _terminal.Output.WriteJson(facts);
            return;
        }

        string sharing = facts.Codebooks > 0 ? $"{facts.Codebooks} codebooks, for " : "";
        _terminal.Output.WriteTable(
            2,
            ["format", $"version {facts.FormatVersion}, {facts.Bytes} bytes, checksum good"],
            ["sections", string.Join(", ", facts.Sections.Select(section => $"{section.Key} {section.Value}"))],
            ["words", string.Join(' ', facts.Words)],
            ["intents", facts.Intents.Length > 0 ? string.Join(' ', facts.Intents) : "each phrase is its own"],
            ["slots", facts.Slots.Length > 0 ? string.Join(", ", facts.Slots) : "none"],
            ["graph", $"{facts.Nodes} nodes, {(facts.Loop ? "with a loop" : "with no loop")}"],
            ["endpoint", $"a pause of {facts.PauseSeconds} s"],
            ["acoustics", $"{facts.Gaussians} Gaussians of {facts.Bits} bits in {sharing}{facts.States} states"],
            ["features", $"{facts.Features}, from the cepstra of {facts.ContextFrames} frames"],
            [
                "compensation",
                $"the best {facts.NBest} of {facts.PriorComponents} components, up to {facts.LargestAttenuationDb} dB",
            ],
            ["bands", $"{(facts.Equalized ? "equalised" : "not equalised")}, with {facts.Corrections} corrections"],
            ["rejection",
                facts.VerifierWeights > 0 ? $"a verifier of {facts.VerifierWeights} weights" : "a phone loop"],
            ["threshold", $"{facts.Threshold}"]);
    }
}
