using System.CommandLine;
using Earshot.Automata;
using Earshot.CommandLine;
using Earshot.ModelFiles;
using Earshot.Readers;
using Earshot.Text;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
using Earshot.Tools.Recipes;
using Earshot.Tools.Training;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model train</c>: from recordings to a model.</summary>
internal sealed class TrainCommand : CommandWithExamples
{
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

    private readonly Option<string> _talk = OptionKinds.Location(
        "--talk", "MANIFEST", "Running speech to put behind some takes, and to make babble of; alarms come with it");

    private readonly Option<string> _music =
        OptionKinds.Location("--music", "FOLDER", "WAV files of music to put behind some takes; alarms come with it");

    private readonly Option<string[]> _others =
        OtherSpeech.CreateOption("Speech that is no command, to learn to reject");

    private readonly Option<string> _grammar =
        OptionKinds.Location("--grammar", "FILE", "Allow only these phrases of the recorded words: JSGF, or a list");

    private readonly Option<string> _from = OptionKinds.Location(
        "--from", "MASTER", "Keep the words of this master as they are, and train only its rejection");

    private readonly Option<int?> _states = OptionKinds.Count(
        "--states",
        $"States in each word [default: {TopologyPlanner.UsualStates}, or by its length for few takes]",
        1,
        Topology.MaxStatesPerWord);

    private readonly Option<int?> _epochs = OptionKinds.Count(
        "--epochs", $"Passes of discriminative training [default: {Defaults.Epochs}]", 0, 10_000);

    private readonly Option<int?> _seed = OptionKinds.Count(
        "--seed", $"The same seed gives the same model [default: {Defaults.Seed}]", 0, int.MaxValue);

    private readonly Option<bool> _loop = new("--loop")
    {
        Description = "Allow any sequence of the words [default: if a table has a transcript of several]",
    };

    private readonly ScorerOptions _scorer;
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
        Array.ForEach<Option>([_out, _master, _noise, _rooms, _talk, _music, _others, _grammar, _from], Add);
        _scorer = new ScorerOptions(this);
        Array.ForEach<Option>([_states, _epochs, _seed, _loop], Add);
        Validators.Add(result =>
        {
            Option[] shaping = [.. _scorer.All, _states, _loop];
            if (result.GetResult(_from) is not null
                && shaping.FirstOrDefault(option => result.GetResult(option) is { Implicit: false }) is Option given)
            {
                result.AddError($"{given.Name} cannot change the words that --from keeps");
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
            string?[] named = [call.GetValue(_from), _scorer.AcousticPath(call), call.GetValue(_grammar)];
            string?[] inputs = [.. intake.Finish(), .. named, .. grammars];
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
    private bool SuitsNetwork(ParseResult call, Clip[] clips) =>
        (call.GetResult(_from) ?? call.GetResult(_states)) is null && clips is not [] && !TakeCount.Of(clips).IsAmple;

    private Recipe ReadRecipe(ParseResult call, Intake intake, Clip[] clips) => new(SettingsOf(call), _terminal.Warn)
    {
        Network = _scorer.ReadNetwork(call, intake, SuitsNetwork(call, clips)),
        Streams = _scorer.ReadRecipe(call, intake, call.GetValue(_seed) ?? Defaults.Seed),
        Kept = call.GetValue(_from) is string kept
            ? intake.Try(() => InputException.Guard(kept, () => MasterFile.Read(kept)))
            : null,
        Grammar = call.GetValue(_grammar) is string path
            && intake.Try(() => GrammarFile.Read(path, _terminal.Warn)) is FiniteStateGrammar grammar
                ? (path, grammar)
                : null,
        Noises = intake.Sounds(call.GetValue(_noise)),
        Rooms = intake.Sounds(call.GetValue(_rooms)),
        Behind = (call.GetValue(_talk) ?? call.GetValue(_music)) is null ? null : new Backgrounds(
            intake.Others(call.GetValue(_talk) is string talk ? [talk] : []), intake.Sounds(call.GetValue(_music))),
    };

    private TrainingSettings SettingsOf(ParseResult call) => new()
    {
        StatesPerWord = call.GetValue(_states),
        Gaussians = _scorer.Gaussians(call) ?? Defaults.Gaussians,
        Epochs = call.GetValue(_epochs) ?? Defaults.Epochs,
        Seed = call.GetValue(_seed) ?? Defaults.Seed,
        Loop = call.GetValue(_loop),
    };
}
