using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Tools.Commands;

[Collection(nameof(ToyCorpus))]
public sealed class QuantizeCommandTests(ToyCorpus toy) : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_master_gives_the_model_that_training_wrote_and_a_report()
    {
        Call call = Call.Tool("quantize", toy["toy.master"], "--out", _scratch["8.earshot"], "--check", toy["test"])
            .Succeeded();

        Assert.Equal(File.ReadAllBytes(toy["toy.earshot"]), File.ReadAllBytes(_scratch["8.earshot"]));
        long SizeOf(string name) => new FileInfo(toy[name]).Length;
        Assert.Matches($"size +{SizeOf("toy.master")} bytes before, {SizeOf("toy.earshot")} after", call.Output);
        Assert.Matches(@"saturated values +\d+ of \d+\nscore error +0\.\d+ nats rms", call.Output);
        Assert.Matches("word accuracy +100.00% before, 100.00% after", call.Output);
    }

    [Fact]
    public void Sixteen_bits_follow_the_master_more_closely_than_eight()
    {
        Clip[] clips = Loaded.Clips(toy["test"]);
        QuantizationCheck CheckAt(string bits)
        {
            Call.Tool("quantize", toy["toy.master"], "--out", _scratch[bits], "--bits", bits).Succeeded();
            return QuantizationCheck.Run(toy.Master, Model.Load(_scratch[bits]), clips, new NoProgress());
        }

        (QuantizationCheck narrow, QuantizationCheck wide) = (CheckAt("8"), CheckAt("16"));
        Assert.InRange(narrow.RmsScoreError, 0.01, 0.3);
        Assert.InRange(wide.RmsScoreError, 0.001, narrow.RmsScoreError / 2);
        Assert.InRange(wide.WorstScoreError, 0.01, 1);
    }

    [Fact]
    public void Values_that_do_not_fit_are_counted()
    {
        GmmMaster master = toy.Master;
        int before = Quantizer.Quantize(master, 8).SaturatedCount;
        master.Mixtures.LogPrecisions[0] = 8;
        master.Mixtures.Refresh();
        Assert.Equal(before + 1, Quantizer.Quantize(master, 8).SaturatedCount);
    }

    [Fact]
    public void A_master_reads_back_as_it_was_written() =>
        Assert.Equal(File.ReadAllBytes(toy["toy.master"]), MasterFile.Write(toy.Master));

    [Fact]
    public void Wrong_calls_leave_an_existing_model_alone()
    {
        string path = _scratch.Write("kept.earshot", "precious");
        Call.Tool("quantize", toy["toy.earshot"], "--out", path).Refused(1, "this is a quantised model");
        Call.Tool("quantize", toy["toy.master"], "--out", path, "--check", _scratch["none.tsv"]).Refused(1, "none.tsv");
        Call.Tool("quantize", toy["toy.master"], "--out", path, "--bits", "4").Refused(2, "8 or 16");
        Assert.Equal("precious", File.ReadAllText(path));
    }
}
