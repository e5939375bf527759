using Earshot.Acoustics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Serialization;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Commands;

/// <summary>What <c>inspect</c> tells. Each property is a field of its JSON.</summary>
internal sealed class ModelFacts(Model model, SectionReader file)
{
    private readonly AcousticModelSummary _acoustics = model.Acoustics.Describe();

    public int FormatVersion => file.Version;

    public int Bytes => file.Length;

    public Dictionary<string, int> Sections => file.SectionLengths;

    public IReadOnlyList<string> Words => model.Words;

    public string[] Intents => model.Grammar.Semantics?.Intents ?? [];

    public string[] Slots => model.Grammar.Semantics?.Slots ?? [];

    public bool Loop => HasLoop(model.Graph);

    public int Nodes => model.Graph.HmmStates.Length;

    public int Bits => _acoustics.Bits;

    public int States => model.Acoustics.StateCount;

    public int Gaussians => _acoustics.Gaussians;

    public int Codebooks => _acoustics.Codebooks;

    public int Weights => _acoustics.Weights;

    public double? LookAheadSeconds => (double?)_acoustics.LookAheadFrames / Frames.PerSecond;

    public int Features => _acoustics.Features;

    public int ContextFrames => _acoustics.ContextFrames;

    public int PriorComponents => model.FrontEnd.Prior.Components.Length;

    public int NBest => model.FrontEnd.Settings.NBest;

    public double LargestAttenuationDb => Math.Round(Decibels.FromQ8(model.FrontEnd.Settings.LargestAttenuationQ8), 1);

    public bool Equalized => !model.FrontEnd.Mfcc.Mel.Bands.SequenceEqual(ModelTables.Mfcc.Mel.Bands);

    public int Corrections => model.FrontEnd.Corrections?.Count ?? 0;

    public int VerifierWeights => model.Confidence.WeightCount;

    public double PauseSeconds => (double)model.Search.Endpoint.Frames / Frames.PerSecond;

    public double Threshold => ThresholdOf(model);

    public static double ThresholdOf(Model model) =>
        Math.Round((double)model.Confidence.ThresholdQ15 / Fixed.OneQ15, 3);

    public void Print(TextWriter output)
    {
        output.WriteTable(
            2,
            ["format", $"version {FormatVersion}, {Bytes} bytes, checksum good"],
            ["sections", string.Join(", ", Sections.Select(section => $"{section.Key} {section.Value}"))],
            ["words", string.Join(' ', Words)],
            ["intents", Intents.Length > 0 ? string.Join(' ', Intents) : "each phrase is its own"],
            ["slots", Slots.Length > 0 ? string.Join(", ", Slots) : "none"],
            ["graph", $"{Nodes} nodes, {(Loop ? "with a loop" : "with no loop")}"],
            ["endpoint", $"a pause of {PauseSeconds} s"],
            ["acoustics", _acoustics.Text],
            ["features", $"{Features}, from {ContextFrames} frames"],
            ["look-ahead", LookAheadSeconds is double seconds ? $"{seconds} s" : "the whole utterance"],
            ["compensation", $"the best {NBest} of {PriorComponents} components, up to {LargestAttenuationDb} dB"],
            ["bands", $"{(Equalized ? "equalised" : "not equalised")}, with {Corrections} corrections"],
            ["rejection", VerifierWeights > 0 ? $"a verifier of {VerifierWeights} weights" : "a phone loop"],
            ["threshold", $"{Threshold}"]);
    }

    /// <summary>States are peeled off as nothing leads to them any more. What remains is on a loop, or after.</summary>
    private static bool HasLoop(DecodingGraph graph)
    {
        Arc[] spoken = [.. graph.Arcs.Where(arc => arc.Word != Arc.Pause)];
        ILookup<int, int> onward = spoken.ToLookup(arc => arc.From, arc => arc.To);
        Dictionary<int, int> entries = spoken.CountBy(arc => arc.To).ToDictionary();
        List<int> peeled = [.. Enumerable.Range(0, graph.StateCount).Except(entries.Keys)];
        for (int i = 0; i < peeled.Count; i++)
        {
            peeled.AddRange([.. onward[peeled[i]].Where(graphState => --entries[graphState] == 0)]);
        }

        return peeled.Count < graph.StateCount;
    }
}
