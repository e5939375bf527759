using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Models;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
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
        Array.ForEach<Option>([_out, _master, _noise, _rooms, _states, _gaussians, _epochs, _seed, _loop], Add);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        string[] manifests = call.GetRequiredValue(_manifests);
        string modelPath = call.GetRequiredValue(_out);
        var modelFile = new OutputFile(modelPath, manifests);
        OutputFile? masterFile = call.GetValue(_master) is string path
            ? new OutputFile(path, [modelPath, .. manifests])
            : null;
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
            Trainer.Train(Recordings.LoadClips(manifests, progress), noises, rooms, settings, progress));
        byte[] model = ModelFile.Write(Quantizer.Quantize(master, Quantizer.DefaultBits).Model);
        masterFile?.Write(MasterFile.Write(master));
        modelFile.Write(model);
        (int words, int gaussians) = (master.Topology.Words.Length, master.Mixtures.LogWeights.Length);
        _terminal.Output.WriteLine($"{modelPath}: {words} words, {gaussians} Gaussians, {model.Length} bytes");
    }
}
