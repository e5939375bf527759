using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Models;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using Earshot.Tools.Mixing;
using Earshot.Tools.Quantization;
using Earshot.Tools.Rejecting;
using Earshot.Tools.Training;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model train</c>: from recordings to a model.</summary>
internal sealed class TrainCommand : Command
{
    private static readonly TrainingSettings Defaults = new();

    private readonly Argument<string[]> _manifests =
        OptionKinds.Paths("MANIFEST", "Tables with the columns path and text, or folders of WORD/*.wav");

    private readonly Option<string> _out =
        OptionKinds.Location("--out", "FILE", "The 8-bit model to write", required: true);
    private readonly Option<string> _master =
        OptionKinds.Location("--master", "FILE", "Also write the floating-point master");
    private readonly Option<string> _noise =
        OptionKinds.Location("--noise", "FOLDER", "WAV files of noise to mix in [default: none]");
    private readonly Option<string> _rooms =
        OptionKinds.Location("--rooms", "FOLDER", "WAV files of rooms' impulse responses");

    private readonly Option<string[]> _others =
        OtherSpeech.CreateOption("Speech that is no command, to learn to reject");

    private readonly Option<string> _from = OptionKinds.Location(
        "--from", "MASTER", "Keep the words of this master as they are, and train only its rejection");

    private readonly Option<int?> _states = OptionKinds.Count(
        "--states", $"States in each word [default: {Defaults.StatesPerWord}]", 1, Topology.MaxStatesPerWord);

    private readonly Option<int?> _gaussians = OptionKinds.Count(
        "--gaussians", $"The most Gaussians in a state [default: {Defaults.Gaussians}]", 1, 100);

    private readonly Option<int?> _epochs = OptionKinds.Count(
        "--epochs", $"Passes of discriminative training [default: {Defaults.Epochs}]", 0, 10_000);

    private readonly Option<int?> _seed = OptionKinds.Count(
        "--seed", $"The same seed gives the same model [default: {Defaults.Seed}]", 0, int.MaxValue);

    private readonly Option<bool> _loop = new("--loop")
    {
        Description = "Allow several words in an utterance [default: if a transcript has several]",
    };

    private readonly Terminal _terminal;

    public TrainCommand(Terminal terminal)
        : base("train", "Train a model on recordings of its words")
    {
        _terminal = terminal;
        Add(_manifests);
        Array.ForEach<Option>(
            [_out, _master, _noise, _rooms, _others, _from, _states, _gaussians, _epochs, _seed, _loop], Add);
        Validators.Add(result =>
        {
            Option[] shaping = [_states, _gaussians, _loop];
            if (result.GetResult(_from) is not null
                && shaping.FirstOrDefault(option => result.GetResult(option) is { Implicit: false }) is Option given)
            {
                result.AddError($"{given.Name} cannot change the words that --from keeps");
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
        string[] manifests = call.GetRequiredValue(_manifests);
        string modelPath = call.GetRequiredValue(_out);
        string[] others = call.GetValue(_others) ?? [];
        string? keptPath = call.GetValue(_from);
        string?[] inputs = [.. manifests, .. others, keptPath];
        var modelFile = new OutputFile(modelPath, inputs);
        OutputFile? masterFile = call.GetValue(_master) is string path
            ? new OutputFile(path, [modelPath, .. inputs])
            : null;
        Master? kept = keptPath is null ? null : InputException.Guard(keptPath, () => MasterFile.Read(keptPath));
        (Sound[] noises, Sound[] rooms) =
            (Recordings.LoadSounds(call.GetValue(_noise)), Recordings.LoadSounds(call.GetValue(_rooms)));
        var settings = new TrainingSettings
        {
            StatesPerWord = call.GetValue(_states) ?? Defaults.StatesPerWord,
            Gaussians = call.GetValue(_gaussians) ?? Defaults.Gaussians,
            Epochs = call.GetValue(_epochs) ?? Defaults.Epochs,
            Seed = call.GetValue(_seed) ?? Defaults.Seed,
            Loop = call.GetValue(_loop),
        };

        Master master = ProgressDisplay.Show(_terminal, progress =>
        {
            (Clip[] clips, Clip[] otherClips) = Recordings.LoadClips(manifests, others, progress);
            RequireKnownWords(clips, kept);
            otherClips = OtherSpeech.WithoutCommands(otherClips, clips.SelectMany(clip => clip.Row.Words), _terminal);
            var augmenter = new Augmenter(clips, noises, rooms, new Random(settings.Seed));
            return RejectionTrainer.Train(
                kept ?? Trainer.Train(clips, augmenter, settings, progress),
                clips,
                otherClips,
                augmenter,
                settings,
                progress);
        });
        byte[] model = ModelFile.Write(Quantizer.Quantize(master, Quantizer.DefaultBits).Model);
        masterFile?.Write(MasterFile.Write(master));
        modelFile.Write(model);
        (int words, int gaussians) = (master.Topology.Words.Length, master.Mixtures.LogWeights.Length);
        _terminal.Output.WriteLine($"{modelPath}: {words} words, {gaussians} Gaussians, {model.Length} bytes");
    }
}
