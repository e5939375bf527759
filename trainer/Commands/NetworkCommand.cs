using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Compiling;
using Earshot.FixedPoint;
using Earshot.Nnet;
using Earshot.Pronunciation;
using Earshot.Readers;
using Earshot.Text;
using Earshot.Tools.Commands;
using Earshot.Tools.Corpus;
using Earshot.Trainer.Learning;
using Earshot.Trainer.Recipes;

namespace Earshot.Trainer.Commands;

/// <summary><c>earshot-trainer network</c>: from transcribed speech and a dictionary to a network's master.</summary>
internal sealed class NetworkCommand : CommandWithExamples
{
    private const int MaxWidth = Int8Linear.MaxInputs / 2 & -Simd.ShortLanes;

    private static readonly NetworkSettings Defaults = new();

    private readonly Argument<string[]> _manifests = OptionKinds.Paths(
        "MANIFEST",
        "Clean speech: tables with path, text and speaker; one that is named twice is heard twice as often");

    private readonly Option<string[]> _dictionaries = new("--dictionary")
    {
        HelpName = "FILE",
        Description = "Pronunciations, as lines of WORD PHONE PHONE…; may be given several times",
        Required = true,
    };

    private readonly Option<string> _out = OptionKinds.Location("--out", "FILE", "The master to write", required: true);

    private readonly Option<string> _work = OptionKinds.Location(
        "--work", "FOLDER", "For the alignments and the checkpoint, from which a run goes on", required: true);

    private readonly Option<string> _noise =
        OptionKinds.Location("--noise", "FOLDER", "WAV files of noise [default: made]");
    private readonly Option<string> _music = OptionKinds.Location("--music", "FOLDER", "WAV files of music");

    private readonly Option<string> _rooms =
        OptionKinds.Location("--rooms", "FOLDER", "WAV files of rooms' impulse responses, beside made ones");

    private readonly Option<string> _grammar = OptionKinds.Location(
        "--grammar", "FILE", "Train the verifier for this grammar alone, on the recordings of its phrases");

    private readonly Option<int?> _steps =
        OptionKinds.Count("--steps", $"Updates of the weights [default: {Defaults.Steps}]", 1, 10_000_000);

    private readonly Option<int?> _batch = OptionKinds.Count(
        "--batch", $"Slices of 46 s in each, and the most cores that learn [default: {Defaults.Batch}]", 1, 32);

    private readonly Option<int?> _states =
        OptionKinds.Count("--states", $"The most tied states [default: {Defaults.States}]", 1, BiphoneTying.MaxPdfs);

    private readonly Option<int?> _blocks = OptionKinds.Count(
        "--blocks", $"The network's depth [default: {Defaults.Design.Blocks}]", 1, Acoustics.Neural.Encoder.MaxBlocks);

    private readonly Option<int?> _width = OptionKinds.Parsed<int>(
        "--width",
        "N",
        $"Its width [default: {Defaults.Design.Width}]",
        $"a multiple of {Simd.ShortLanes} up to {MaxWidth}",
        text => int.TryParse(text, out int width) && width is > 0 and <= MaxWidth && width % Simd.ShortLanes == 0
            ? width
            : null);

    private readonly Option<bool> _uncompensated =
        new("--no-compensation") { Description = "Leave the noise in the bands, to see what MMSE is worth" };

    private readonly Option<int?> _seed = OptionKinds.Count(
        "--seed", $"The same seed gives the same master [default: {Defaults.Seed}]", 0, int.MaxValue);

    private readonly Terminal _terminal;

    public NetworkCommand(Terminal terminal)
        : base(
            "network",
            "Train an acoustic network, for earshot-model compile --acoustic",
            "speech.tsv --dictionary de.dict --noise noises --work run --out de.master")
    {
        _terminal = terminal;
        Add(_manifests);
        Array.ForEach<Option>([_dictionaries, _out, _work, _noise, _music, _rooms, _grammar], Add);
        Array.ForEach<Option>([_steps, _batch, _states, _blocks, _width, _uncompensated, _seed], Add);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        (string path, string work) = (call.GetRequiredValue(_out), call.GetRequiredValue(_work));
        var output = new OutputFile(path, call.GetRequiredValue(_dictionaries));
        (string[] phones, Lexicon lexicon) = DictionaryFiles.Read(call.GetRequiredValue(_dictionaries));
        NetworkSettings settings = SettingsOf(call);
        output.Spare(settings.Grammar?.Files ?? []);
        InputException.Guard(work, () => Directory.CreateDirectory(work));
        LibTorch.Start();
        Checkpoint end = ProgressDisplay.Show(_terminal, progress =>
        {
            var intake = new Intake(progress, _terminal.Warn);
            string[] named = call.GetRequiredValue(_manifests);
            Dictionary<string, Clip[]> read = named.Distinct().ToDictionary(own => own, own => intake.Clips([own]));
            Clip[] clips = [.. named.SelectMany(own => read[own])];
            var recipe = new NetworkRecipe(phones, lexicon, settings, work, progress, _terminal.Output.WriteLine)
            {
                Noises = intake.Sounds(call.GetValue(_noise)),
                Rooms = intake.Sounds(call.GetValue(_rooms)),
                Music = intake.Sounds(call.GetValue(_music)),
            };
            output.Spare(intake.Finish());
            return recipe.Train(clips);
        });
        byte[] bytes = end.ToBytes(hasMoments: false);
        output.Write(bytes);
        _terminal.Output.WriteLine(
            $"{path}: {phones.Length} phones, {end.Master.Tying.PdfCount} states, {bytes.Length} bytes");
    }

    private NetworkSettings SettingsOf(ParseResult call) => new()
    {
        Steps = call.GetValue(_steps) ?? Defaults.Steps,
        Batch = call.GetValue(_batch) ?? Defaults.Batch,
        States = call.GetValue(_states) ?? Defaults.States,
        Design = new(call.GetValue(_width) ?? Defaults.Design.Width, call.GetValue(_blocks) ?? Defaults.Design.Blocks),
        Compensates = !call.GetValue(_uncompensated),
        Grammar = call.GetValue(_grammar) is string path ? GrammarFile.Read(path, _terminal.Warn) : null,
        Seed = call.GetValue(_seed) ?? Defaults.Seed,
    };
}
