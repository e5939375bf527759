using System.CommandLine;
using Earshot.Automata;
using Earshot.CommandLine;
using Earshot.ModelFiles;
using Earshot.Readers;
using Earshot.Text;
using Earshot.Tools.Corpus;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;
using Earshot.Tools.Quantization;
using Earshot.Tools.Recipes;
using Earshot.Tools.Training;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model train</c>: from recordings to a model.</summary>
internal sealed class TrainCommand : CommandWithExamples
{
    private const string Gmm = "gmm", Network = "network";

    private static readonly TrainingSettings Defaults = new();

    private readonly Argument<string[]> _manifests =
        OptionKinds.Paths("MANIFEST", "Tables with the columns path and text, or folders of WORD/*.wav");

    private readonly Option<string> _out =
        OptionKinds.Location("--out", "FILE", "The 8-bit model to write", required: true);
    private readonly Option<string> _master =
        OptionKinds.Location("--master", "FILE", "Also write the floating-point master");
    private readonly Option<string> _noise =
        OptionKinds.Location("--noise", "FOLDER", "WAV files of noise to mix in [default: made, for few takes]");
    private readonly Option<string> _rooms =
        OptionKinds.Location("--rooms", "FOLDER", "WAV files of rooms' impulse responses");

    private readonly Option<string[]> _others =
        OtherSpeech.CreateOption("Speech that is no command, to learn to reject");

    private readonly Option<string> _grammar =
        OptionKinds.Location("--grammar", "FILE", "Allow only these phrases of the recorded words: JSGF, or a list");

    private readonly Option<string> _from = OptionKinds.Location(
        "--from", "MASTER", "Keep the words of this master as they are, and train only its rejection");

    private readonly ChoiceOption _scorer = new("--scorer", "", [Gmm, Network], takesLists: false)
    {
        Description = $"What scores the states: {Gmm} or {Network} [default: {Network} for few takes, "
            + "unless --states or --gaussians is given]",
    };

    private readonly Option<string> _acoustic = OptionKinds.Location(
        "--acoustic", "FILE", "The master of the network that hears the takes [default: the English one]");

    private readonly Option<int?> _states = OptionKinds.Count(
        "--states",
        $"States in each word [default: {TopologyPlanner.UsualStates}, or by its length for few takes]",
        1,
        Topology.MaxStatesPerWord);

    private readonly Option<int?> _gaussians = OptionKinds.Count(
        "--gaussians", $"The most Gaussians in a state [default: {Defaults.Gaussians}]", 1, 100);

    private readonly Option<int?> _epochs = OptionKinds.Count(
        "--epochs", $"Passes of discriminative training [default: {Defaults.Epochs}]", 0, 10_000);

    private readonly Option<int?> _seed = OptionKinds.Count(
        "--seed", $"The same seed gives the same model [default: {Defaults.Seed}]", 0, int.MaxValue);

    private readonly Option<bool> _loop = new("--loop")
    {
        Description = "Allow any sequence of the words [default: if a table has a transcript of several]",
    };

    private readonly Terminal _terminal;

    public TrainCommand(Terminal terminal)
        : base(
            "train",
            "Train a model on recordings of its words",
            "takes --out mine.earshot",
            "clips.tsv --noise noises --other talk.tsv --master mine.master --out mine.earshot")
    {
        _terminal = terminal;
        Add(_manifests);
        Array.ForEach<Option>([_out, _master, _noise, _rooms, _others, _grammar, _from], Add);
        Array.ForEach<Option>([_scorer, _acoustic, _states, _gaussians, _epochs, _seed, _loop], Add);
        Validators.Add(result =>
        {
            Option[] shaping = [_scorer, _acoustic, _states, _gaussians, _loop];
            if (result.GetResult(_from) is not null
                && shaping.FirstOrDefault(option => result.GetResult(option) is { Implicit: false }) is Option given)
            {
                result.AddError($"{given.Name} cannot change the words that --from keeps");
            }

            string? scorer = result.GetResult(_scorer)?.Tokens is [.., { Value: string name }] ? name : null;
            if ((scorer == Network || result.GetResult(_acoustic) is not null)
                && (scorer == Gmm || result.GetResult(_gaussians) is not null))
            {
                result.AddError("a network has no Gaussians; give the options of one scorer");
            }

            if (result.GetResult(_grammar) is not null && result.GetResult(_loop) is { Implicit: false })
            {
                result.AddError("--loop allows any phrase and --grammar only its own; give one of them");
            }
        });
        SetAction(Run);
    }

    private static void RequireKnownWords(Clip[] clips, Master? kept)
    {
        HashSet<string> unshared = [.. clips.SelectMany(clip => clip.Row.Words)];
        unshared.SymmetricExceptWith(kept?.Topology.Words ?? [.. unshared]);
        if (unshared.Count > 0)
        {
            throw new InputException(
                $"the recordings and the master must have the same words, but only one has \"{unshared.First()}\"");
        }
    }

    private static NetworkMaster ReadNetwork(string path) => NetworkMaster.Load(path) is { Space: not null } master
        ? master
        : throw new InputException($"{path}: this is a checkpoint; name the master that its run wrote at its end");

    private void Run(ParseResult call)
    {
        (string modelPath, string? masterPath) = (call.GetRequiredValue(_out), call.GetValue(_master));
        string[] manifests = call.GetRequiredValue(_manifests);
        var modelFile = new OutputFile(modelPath, manifests);
        OutputFile? masterFile = masterPath is null ? null : new OutputFile(masterPath, [modelPath, .. manifests]);
        Master master = ProgressDisplay.Show(_terminal, progress =>
        {
            var intake = new Intake(progress, _terminal.Warn);
            int states = call.GetValue(_states) ?? TopologyPlanner.UsualStates;
            Clip[] clips = intake.Clips(manifests, clip => ClipCheck.FaultOf(clip, states));
            Clip[] others = intake.Others(call.GetValue(_others) ?? []);
            Recipe recipe = ReadRecipe(call, intake, clips);
            IEnumerable<string> grammars = recipe.Grammar?.Content.Files ?? [];
            Option<string>[] named = [_from, _acoustic, _grammar];
            string?[] inputs = [.. intake.Finish(), .. named.Select(call.GetValue), .. grammars];
            modelFile.Spare(inputs);
            masterFile?.Spare(inputs);

            RequireKnownWords(clips, recipe.Kept);
            others = OtherSpeech.WithoutCommands(others, clips.SelectMany(clip => clip.Row.Words), _terminal);
            return recipe.Train(clips, others, progress);
        });
        byte[] model = ModelFile.Write(Quantizer.Quantize(master, Quantizer.DefaultBits).Model);
        masterFile?.Write(MasterFile.Write(master));
        modelFile.Write(model);
        int words = master.Topology.Words.Length;
        _terminal.Output.WriteLine($"{modelPath}: {words} words, {master.Size}, {model.Length} bytes");
    }

    /// <summary><c>--states</c> alone means Gaussians' states, which are a third as long.</summary>
    private bool UsesNetwork(ParseResult call, Clip[] clips) => call.GetValue(_scorer) is string scorer
        ? scorer == Network
        : (call.GetResult(_from) ?? call.GetResult(_states) ?? call.GetResult(_gaussians)) is null
            && clips is not [] && !TakeCount.Of(clips).IsAmple;

    private Recipe ReadRecipe(ParseResult call, Intake intake, Clip[] clips) => new(SettingsOf(call), _terminal.Warn)
    {
        Network = call.GetValue(_acoustic) is string acoustic ? intake.Try(() => ReadNetwork(acoustic))
            : UsesNetwork(call, clips) ? NetworkMaster.English
            : null,
        Kept = call.GetValue(_from) is string kept
            ? intake.Try(() => InputException.Guard(kept, () => MasterFile.Read(kept)))
            : null,
        Grammar = call.GetValue(_grammar) is string path
            && intake.Try(() => GrammarFile.Read(path, _terminal.Warn)) is FiniteStateGrammar grammar
                ? (path, grammar)
                : null,
        Noises = intake.Sounds(call.GetValue(_noise)),
        Rooms = intake.Sounds(call.GetValue(_rooms)),
    };

    private TrainingSettings SettingsOf(ParseResult call) => new()
    {
        StatesPerWord = call.GetValue(_states),
        Gaussians = call.GetValue(_gaussians) ?? Defaults.Gaussians,
        Epochs = call.GetValue(_epochs) ?? Defaults.Epochs,
        Seed = call.GetValue(_seed) ?? Defaults.Seed,
        Loop = call.GetValue(_loop),
    };
}
