using Earshot.Acoustics;
using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Graph;
using Earshot.ModelFiles;
using Earshot.Serialization;

namespace Earshot;

/// <summary>
/// An acoustic model behind its front end, and a graph of what can be said. A model never changes; recognizers on any
/// threads may share one.
/// </summary>
public sealed class Model
{
    private static readonly Lazy<Model> BuiltInGaussians = new(() => ReadEmbedded("commands.earshot"));
    private static readonly Lazy<Model> BuiltInNetwork = new(() => ReadEmbedded("commands-streaming.earshot"));

    internal Model(
        FrontEnd frontEnd,
        IAcousticModel acoustics,
        CompiledGrammar grammar,
        SearchSettings search,
        IConfidenceModel confidence)
    {
        Require.That(grammar.Graph.Suits(acoustics.StateCount), "state in the graph");
        Require.That(confidence.Suits(grammar.Words.Count, acoustics), "number of classes");
        Require.That(frontEnd.IsCausal || !confidence.Streams, "front end");
        Require.That(
            frontEnd.UsualCompensation != CompensationMethod.Jud || acoustics.JudObstacle is null, "compensation");
        FrontEnd =
            acoustics.NeedsWaveform && !frontEnd.KeepsWaveform ? frontEnd with { KeepsWaveform = true } : frontEnd;
        (Acoustics, Grammar, Search, Confidence) = (acoustics, grammar, search, confidence);
    }

    /// <summary>The model for yes, no, up, down, left, right, stop and go.</summary>
    public static Model BuiltIn => BuiltInGaussians.Value;

    /// <summary>The vocabulary, in lower case.</summary>
    public IReadOnlyList<string> Words => Grammar.Words;

    internal FrontEnd FrontEnd { get; }

    internal IAcousticModel Acoustics { get; }

    internal CompiledGrammar Grammar { get; }

    internal DecodingGraph Graph => Grammar.Graph;

    internal SearchSettings Search { get; }

    internal IConfidenceModel Confidence { get; }

    /// <summary>That of a model which does not stream.</summary>
    internal ConfidenceModel UtteranceConfidence => (ConfidenceModel)Confidence;

    /// <summary>It can spot, and give partial results.</summary>
    internal bool CanStream => Confidence.Streams || IsBuiltIn;

    private bool IsBuiltIn => BuiltInGaussians.IsValueCreated && this == BuiltIn;

    /// <summary>Reads an <c>.earshot</c> file.</summary>
    /// <exception cref="ModelFormatException">The file is no model, or is cut short, damaged or too new.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Model Load(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return Load(stream);
    }

    /// <summary>Reads a model from the rest of a stream, which stays open.</summary>
    /// <exception cref="ModelFormatException">The data is no model, or is cut short, damaged or too new.</exception>
    public static Model Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return ModelFile.Read(stream);
    }

    /// <summary>
    /// The model that listens with some options. The built-in one is a pair: a network that streams, and Gaussians for
    /// the methods that work on whole utterances. Any other listens itself.
    /// </summary>
    internal Model For(RecognizerOptions options) =>
        IsBuiltIn && (options.NeedsStreaming || !options.WorksOnUtterances) ? BuiltInNetwork.Value : this;

    /// <summary>
    /// The built-in Gaussians have their network review a single utterance. Any other model has none.
    /// </summary>
    internal SystemCombiner? CombinerFor(RecognizerOptions options) =>
        options.SingleUtterance && BuiltInGaussians.IsValueCreated
        && ReferenceEquals(FrontEnd, BuiltIn.FrontEnd) && Acoustics == BuiltIn.Acoustics && Graph == BuiltIn.Graph
            ? new SystemCombiner(BuiltInNetwork, options)
            : null;

    /// <summary>The two differ in nothing but their grammars.</summary>
    internal bool SoundsLike(Model other) =>
        (ReferenceEquals(FrontEnd, other.FrontEnd) && Acoustics == other.Acoustics && Confidence == other.Confidence)
        || ModelFile.WriteWithoutGrammar(this).AsSpan().SequenceEqual(ModelFile.WriteWithoutGrammar(other));

    /// <summary>A scorer for the search, and for the verifier after it.</summary>
    /// <param name="compensation">Null takes the usual one.</param>
    internal IAcousticScorer CreateScorer(CompensationMethod? compensation = null) =>
        (compensation ?? FrontEnd.UsualCompensation) switch
        {
            CompensationMethod.Jud => Acoustics.CreateJudScorer(FrontEnd),
            CompensationMethod.Model when !Acoustics.IsNoiseAware =>
                new ModelCompensationScorer(Acoustics.CreateCompensator(FrontEnd)),
            _ => Acoustics.CreateScorer(FrontEnd.Math, Confidence.States),
        };

    /// <summary>The same model with some parts exchanged. The others are shared.</summary>
    internal Model With(
        FrontEnd? frontEnd = null,
        IAcousticModel? acoustics = null,
        CompiledGrammar? grammar = null,
        IConfidenceModel? confidence = null) =>
        new(frontEnd ?? FrontEnd, acoustics ?? Acoustics, grammar ?? Grammar, Search, confidence ?? Confidence);

    /// <summary>The same model with only some intents active at the start; null leaves it as it is.</summary>
    internal Model StartingWith(string[]? intents) =>
        intents is null ? this : With(grammar: Grammar.With(Graph, Grammar.IsSpotted, intents));

    private static Model ReadEmbedded(string name)
    {
        using Stream stream = typeof(Model).Assembly.GetManifestResourceStream(name)!;
        return ModelFile.Parse(SectionReader.OfResource(stream, FileKind.Model));
    }
}
