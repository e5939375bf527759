using System.CommandLine;
using Earshot.Acoustics.Tied;
using Earshot.CommandLine;
using Earshot.Pronunciation;
using Earshot.Text;
using Earshot.Tools.Aligning;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Bridging;
using Earshot.Tools.Compiling;
using Earshot.Tools.Corpus;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model bridge</c>: fits a phone model to compensated speech, for all grammars at once.</summary>
internal sealed class BridgeCommand : CommandWithExamples
{
    private const int DefaultEpochs = 20;
    private const int DefaultSeed = 1;

    private readonly Argument<string[]> _manifests =
        OptionKinds.Paths("MANIFEST", "Clean speech in the phone model's language: tables with path and text");

    private readonly Option<string> _out = OptionKinds.Location("--out", "FILE", "The bridge to write", required: true);

    private readonly Option<string> _noise =
        OptionKinds.Location("--noise", "FOLDER", "WAV files of noise to mix in", required: true);

    private readonly Option<string> _rooms =
        OptionKinds.Location("--rooms", "FOLDER", "WAV files of rooms' impulse responses");

    private readonly Option<int?> _epochs = OptionKinds.Count(
        "--epochs", $"Passes over the speech; 0 only calibrates the confidence [default: {DefaultEpochs}]", 0, 10_000);

    private readonly Option<int?> _seed = OptionKinds.Count(
        "--seed", $"The same seed gives the same bridge [default: {DefaultSeed}]", 0, int.MaxValue);

    private readonly PhoneModelOptions _phones;
    private readonly Terminal _terminal;

    public BridgeCommand(Terminal terminal)
        : base(
            "bridge",
            "Fit a Sphinx phone model to compensated speech, for compile --bridge",
            "speech.tsv --acoustic de --dictionary de.dict --noise noises --out de.bridge")
    {
        _terminal = terminal;
        Add(_manifests);
        Array.ForEach<Option>([_out, _noise, _rooms, _epochs, _seed], Add);
        _phones = new PhoneModelOptions(
            this, "FOLDER", "A CMU Sphinx phone model [default: that of the package pocketsphinx-en-us]");
        SetAction(Run);
    }

    private static void RequireBridgeable(PhoneModel phones)
    {
        const int MaxClasses = FeatureBridge.MaxOutputs - PhoneModel.FeatureCount;
        if (!phones.IsPhoneticallyTied || phones.Phones.ClassCount > MaxClasses)
        {
            throw new InputException(
                $"a bridge needs a phonetically tied (PTM) phone model whose base phones have at most {MaxClasses} "
                + "states in all; compile takes this one without a bridge");
        }
    }

    private void Run(ParseResult call)
    {
        (string[] manifests, string path) = (call.GetRequiredValue(_manifests), call.GetRequiredValue(_out));
        var output = new OutputFile(path);
        (PhoneModel phones, Lexicon lexicon, string[] phoneFiles) = _phones.ReadSphinx(call);
        lexicon.Checked();
        RequireBridgeable(phones);
        (int epochs, int seed) = (call.GetValue(_epochs) ?? DefaultEpochs, call.GetValue(_seed) ?? DefaultSeed);
        (Bridge bridge, int used, int given) = ProgressDisplay.Show(_terminal, progress =>
        {
            var intake = new Intake(progress, _terminal.Warn);
            Clip[] clips = intake.Clips(manifests);
            (Sound[] noises, Sound[] rooms) =
                (intake.Sounds(call.GetValue(_noise)), intake.Sounds(call.GetValue(_rooms)));
            output.Spare([.. intake.Finish(), .. phoneFiles]);
            var recipe = new BridgeRecipe(new MixtureImport(phones), lexicon, progress);
            AlignedClip[] aligned = recipe.Align(clips);
            var augmenter = new Augmenter(clips, noises, rooms, new Random(seed));
            int alignedCount = aligned.DistinctBy(part => part.Clip.Row.Path).Count();
            int givenCount = clips.DistinctBy(clip => clip.Row.Path).Count();
            return (recipe.Learn(aligned, augmenter, epochs, seed), alignedCount, givenCount);
        });
        if (used < given)
        {
            _terminal.Warn(
                $"{given - used} of {given} recordings are left out: the dictionary lacks "
                + "their words, or they are too short for them, or last over 29 s");
        }

        byte[] bytes = bridge.ToBytes();
        output.Write(bytes);
        _terminal.Output.WriteLine($"{path}: from {used} recordings, {bytes.Length} bytes");
    }
}
