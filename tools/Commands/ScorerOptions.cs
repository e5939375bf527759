using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Earshot.Acoustics.Gfa;
using Earshot.Acoustics.Hmm2;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Sgmm;
using Earshot.CommandLine;
using Earshot.FixedPoint;
using Earshot.Text;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;
using Earshot.Tools.Recipes;
using Earshot.Tools.Scorers;
using Earshot.Tools.Scorers.Gfa;
using Earshot.Tools.Scorers.Hmm2;
using Earshot.Tools.Scorers.Sgmm;
using Earshot.Tools.Training;

namespace Earshot.Tools.Commands;

/// <summary>The options of <c>train</c> that choose what scores the states.</summary>
internal sealed class ScorerOptions
{
    private const string Network = "network";

    private static readonly string[] Names = [.. ScorerKind.All.Select(kind => kind.Name).Append(Network)];

    private static readonly CompensationMethod[] Methods =
        [CompensationMethod.Mmse, CompensationMethod.None, CompensationMethod.Jud];

    private readonly ChoiceOption _scorer = new(
        "--scorer",
        "What scores the states",
        Names,
        takesLists: false,
        $"{Network} for few takes, unless --states, --gaussians or --features is given");

    private readonly Option<string> _features = new("--features")
    {
        HelpName = "NAME,NAME…",
        Description = $"Appended, or with :WEIGHT as streams: {Spelling.Alternatives(StreamPlan.Names)} "
            + "[default: the scorer's own]",
    };

    private readonly ChoiceOption _compensation = new(
        "--compensation",
        "What a paper's scorer is trained with; jud is noise adaptive training",
        Array.ConvertAll(Methods, method => Method.CompensationNames[(int)method]),
        takesLists: false,
        "mmse, or jud for sgmm");

    private readonly Option<string> _acoustic = OptionKinds.Location(
        "--acoustic",
        "FILE",
        "The master of the network that hears the takes [default: the English one], or of an sgmm to share");

    private readonly Option<string> _sentences = OptionKinds.Location(
        "--sentences", "MANIFEST", "With sgmm: more speech, which needs no text, to learn the shared parts from");

    private readonly Option<int?> _gaussians = OptionKinds.Count(
        "--gaussians",
        $"The most Gaussians in a state [default: {new TrainingSettings().Gaussians}, or fewer with a paper's scorer]",
        1,
        100);

    private readonly Option<int?> _factors = OptionKinds.Count(
        "--factors",
        "The size of the latent vector "
            + $"[default: {GfaTrainer.UsualFactors} with gfa, {SgmmTrainer.UsualSubspace} with sgmm]",
        1,
        SgmmModel.MaxSubspace);

    private readonly Option<int?> _sharedGaussians = OptionKinds.Count(
        "--shared-gaussians",
        $"Those of a word with gfa [default: {GfaTrainer.UsualLatentGaussians}], "
            + $"or of all states with sgmm [default: {SgmmTrainer.UsualClasses}]",
        1,
        SgmmModel.MaxClasses);

    private readonly Option<int?> _innerStates = OptionKinds.Count(
        "--inner-states",
        $"With hmm2: states along frequency [default: {Hmm2Trainer.UsualInnerStates}]",
        1,
        FrequencyChains.Length);

    private readonly Option<double?> _phaseFactor = OptionKinds.Number(
        "--phase-factor",
        $"With sgmm: the α of JUD's mismatch function [default: {SgmmTrainer.UsualPhaseFactor}]",
        0,
        Mismatch.MaxPhaseFactorQ8 / Fixed.OneQ8);

    public ScorerOptions(Command command)
    {
        All =
        [
            _scorer, _features, _compensation, _acoustic, _sentences,
            _gaussians, _factors, _sharedGaussians, _innerStates, _phaseFactor,
        ];
        Array.ForEach(All, command.Add);
        command.Validators.Add(result =>
        {
            if (FaultOf(result) is string fault)
            {
                result.AddError(fault);
            }
        });
    }

    public Option[] All { get; }

    public string? AcousticPath(ParseResult call) => call.GetValue(_acoustic);

    public int? Gaussians(ParseResult call) => call.GetValue(_gaussians);

    /// <param name="isUsual">The takes and the other options call for a network, unless these say otherwise.</param>
    public NetworkMaster? ReadNetwork(ParseResult call, Intake intake, bool isUsual)
    {
        bool isAsked = call.GetValue(_scorer) is string name ? name == Network : isUsual && Gaussians(call) is null;
        return KindOf(call.CommandResult) is not null ? null
            : call.GetValue(_acoustic) is string path ? intake.Try(() => ReadNetwork(path))
            : isAsked ? NetworkMaster.English
            : null;
    }

    /// <summary>Null unless one of the papers' scorers or features is asked for.</summary>
    public StreamRecipe? ReadRecipe(ParseResult call, Intake intake, int seed)
    {
        if (KindOf(call.CommandResult) is not ScorerKind kind)
        {
            return null;
        }

        StreamMaster? shared = call.GetValue(_acoustic) is string path ? intake.Try(() => ReadShared(path)) : null;
        StreamPlan[] streams = StreamPlan.Parse(call.GetValue(_features) ?? kind.UsualFeatures, kind);
        CompensationMethod method = call.GetResult(_compensation) is not null
            ? Methods[_compensation.Places(call.CommandResult)[0]]
            : shared?.Method ?? (AllowsJud(kind, streams) ? CompensationMethod.Jud : CompensationMethod.Mmse);
        var settings = new ScorerSettings
        {
            Gaussians = Gaussians(call),
            Factors = call.GetValue(_factors),
            SharedGaussians = call.GetValue(_sharedGaussians),
            InnerStates = call.GetValue(_innerStates),
            PhaseFactor = call.GetValue(_phaseFactor),
            Seed = seed,
        };
        return new StreamRecipe(kind, streams, method, settings)
        {
            Shared = shared,
            Sentences = intake.Others(call.GetValue(_sentences) is string sentences ? [sentences] : []),
        };
    }

    private static bool AllowsJud(ScorerKind kind, StreamPlan[] streams) =>
        kind == ScorerKind.Sgmm && streams is [{ Features: [FeatureKind.Mfcc], WeightQ8: Fixed.OneQ8 }];

    private static NetworkMaster ReadNetwork(string path) => NetworkMaster.Load(path) is { Space: not null } master
        ? master
        : throw new InputException($"{path}: this is a checkpoint; name the master that its run wrote at its end");

    private static StreamMaster ReadShared(string path)
    {
        Master master = InputException.Guard(path, () => MasterFile.Read(path));
        return master is StreamMaster { Streams: [{ Densities: SgmmDensities }] } own ? own : throw new InputException(
            $"{path}: it has no subspace to share; name a master of train --scorer sgmm, with one stream");
    }

    private static string? TextOf(CommandResult call, Option option) =>
        call.GetResult(option)?.Tokens is [.., { Value: string text }] ? text : null;

    /// <summary>Null for the network, and for the Gaussians of the usual recipe.</summary>
    private ScorerKind? KindOf(CommandResult call)
    {
        ScorerKind? kind =
            Array.Find(ScorerKind.All, kind => kind.Name == (TextOf(call, _scorer) ?? ScorerKind.Gmm.Name));
        return kind == ScorerKind.Gmm && TextOf(call, _features) is null ? null : kind;
    }

    private string? FaultOf(CommandResult call)
    {
        bool Has(Option option) => call.GetResult(option) is not null;
        (string? name, ScorerKind? kind) = (TextOf(call, _scorer), KindOf(call));
        if (name is not null && !Names.Contains(name))
        {
            return null;
        }

        if ((name == Network || (Has(_acoustic) && kind is null)) && (name == ScorerKind.Gmm.Name || Has(_gaussians)))
        {
            return "a network has no Gaussians; give the options of one scorer";
        }

        (Option Option, bool Suits, string Need)[] needs =
        [
            (_features, name != Network, "another scorer than the network"),
            (_compensation, kind is not null, "--features, or --scorer gfa, sgmm, hmm2 or wavelet-tree"),
            (_acoustic, kind is null || kind == ScorerKind.Sgmm, "--scorer network or sgmm"),
            (_factors, kind == ScorerKind.Gfa || kind == ScorerKind.Sgmm, "--scorer gfa or sgmm"),
            (_sharedGaussians, kind == ScorerKind.Gfa || kind == ScorerKind.Sgmm, "--scorer gfa or sgmm"),
            (_innerStates, kind == ScorerKind.Hmm2, "--scorer hmm2"),
            (_sentences, kind == ScorerKind.Sgmm, "--scorer sgmm"),
            (_phaseFactor, kind == ScorerKind.Sgmm, "--scorer sgmm"),
        ];
        if (Array.Find(needs, own => Has(own.Option) && !own.Suits) is ({ } option, _, string need))
        {
            return $"{option.Name} needs {need}";
        }

        Option[] shaping = [_features, _compensation, _sentences, _factors, _sharedGaussians];
        return kind is null ? null
            : Has(_acoustic) && Array.Find(shaping, Has) is Option given
                ? $"{given.Name} cannot change the parts that --acoustic shares"
            : SizeFaultOf(call, kind) ?? FeatureFaultOf(call, kind);
    }

    private string? SizeFaultOf(CommandResult call, ScorerKind kind)
    {
        string? Over(Option option, int most) =>
            int.TryParse(TextOf(call, option), CultureInfo.InvariantCulture, out int size) && size > most
                ? $"{option.Name} takes at most {most} with --scorer {kind.Name}"
                : null;

        return kind == ScorerKind.Gfa
            ? Over(_factors, GfaModel.MaxFactors) ?? Over(_sharedGaussians, GfaModel.MaxLatentGaussians)
            : kind == ScorerKind.Sgmm ? Over(_gaussians, SgmmModel.MaxSubstates) : null;
    }

    private string? FeatureFaultOf(CommandResult call, ScorerKind kind)
    {
        try
        {
            StreamPlan[] streams = StreamPlan.Parse(TextOf(call, _features) ?? kind.UsualFeatures, kind);
            return TextOf(call, _compensation) == "jud" && !AllowsJud(kind, streams)
                ? "--compensation jud needs --scorer sgmm, with mfcc as its only features"
                : kind == ScorerKind.Trees && streams.Length == 1 && call.GetResult(_gaussians) is not null
                    ? "--gaussians needs a stream of them beside the trees, as in --features wavelets:1,mfcc:1"
                : null;
        }
        catch (FormatException fault)
        {
            return $"--features: {fault.Message}";
        }
    }
}
