using System.CommandLine;
using Earshot.CommandLine;
using Earshot.ModelFiles;
using Earshot.Serialization;
using Earshot.Text;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model quantize</c>: from a master to a model, and what that costs.</summary>
internal sealed class QuantizeCommand : CommandWithExamples
{
    private readonly Argument<string> _master =
        new("MASTER") { Description = "A master from train --master, or a network's" };
    private readonly Option<string> _out = OptionKinds.Location("--out", "FILE", "The model to write", required: true);

    private readonly Option<int?> _bits = OptionKinds.Parsed<int>(
        "--bits",
        "8|16",
        $"The size of each mean and precision [default: {Quantizer.DefaultBits}]",
        "8 or 16",
        text => text switch { "8" => 8, "16" => 16, _ => null });

    private readonly Option<string> _check =
        OptionKinds.Location("--check", "MANIFEST", "Compare the model with its master on these recordings");

    private readonly Terminal _terminal;

    public QuantizeCommand(Terminal terminal)
        : base(
            "quantize",
            "Turn a floating-point master into an integer model",
            "mine.master --bits 16 --check test.tsv --out mine-16.earshot")
    {
        _terminal = terminal;
        Add(_master);
        Array.ForEach<Option>([_out, _bits, _check], Add);
        SetAction(Run);
    }

    /// <summary>It has no grammar, so the result is an acoustic model for <c>compile</c>.</summary>
    private void QuantizeNetwork(ParseResult call, string masterPath, OutputFile output)
    {
        if (call.GetValue(_check) is not null || call.GetValue(_bits) > 8)
        {
            throw new InputException(
                $"{masterPath}: a network takes 8 bits, and is checked with a grammar; use compile --acoustic --check");
        }

        byte[] bytes = NetworkQuantizer.Quantize(NetworkMaster.Load(masterPath), new Rounder()).ToBytes();
        output.Write(bytes);
        _terminal.Output.WriteLine(
            $"{call.GetRequiredValue(_out)}: an acoustic model for compile --acoustic, {bytes.Length} bytes");
    }

    private void Run(ParseResult call)
    {
        (string masterPath, string modelPath) = (call.GetRequiredValue(_master), call.GetRequiredValue(_out));
        string? manifest = call.GetValue(_check);
        var modelFile = new OutputFile(modelPath, masterPath);
        if (InputException.Guard(masterPath, () => FileKind.Network.IsKindOf(masterPath)))
        {
            QuantizeNetwork(call, masterPath, modelFile);
            return;
        }

        Master master = InputException.Guard(masterPath, () => MasterFile.Read(masterPath));
        int asked = call.GetValue(_bits) ?? Quantizer.DefaultBits;
        Quantized quantized = Quantizer.Quantize(master, asked);
        int bits = quantized.Model.Acoustics.Describe().Bits;
        if (bits != asked && call.GetValue(_bits) is not null)
        {
            string values = master is PrototypeMaster ? "a network's weights" : "wavelet trees";
            _terminal.Warn($"{masterPath}: {values} take {bits} bits; for {asked}, train with --scorer gmm");
        }

        QuantizationCheck? check = manifest is null ? null : ProgressDisplay.Show(_terminal, progress =>
        {
            var intake = new Intake(progress, _terminal.Warn);
            Clip[] clips = intake.Clips([manifest]);
            modelFile.Spare(intake.Finish());
            return QuantizationCheck.Run(master, quantized.Model, clips, progress);
        });

        byte[] model = ModelFile.Write(quantized.Model);
        modelFile.Write(model);
        string[][] rows =
        [
            ["model", $"{modelPath}, {bits} bits"],
            ["size", $"{MasterFile.Write(master).Length} bytes before, {model.Length} after"],
            ["saturated values", $"{quantized.SaturatedCount} of {quantized.ValueCount}"],
            .. check?.Rows ?? [],
        ];
        _terminal.Output.WriteTable(2, rows);
    }
}
