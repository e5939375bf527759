using System.Text;
using Earshot.Compiling;
using Earshot.Text;
using Earshot.Tools.Sphinx;

namespace Earshot.Tests.Unit.Tools.Sphinx;

public sealed class PhoneModelTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Files => ["mdef", "means", "variances", "sendump", "transition_matrices"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(false, false, 8)]
    [InlineData(true, false, 4)]
    [InlineData(true, true, 8)]
    [InlineData(false, true, 4)]
    [InlineData(false, true, 32)]
    public void Every_form_of_the_files_gives_the_same_model(bool binary, bool bigEndian, int weightBits)
    {
        using var plain = new Scratch();
        var toy = new ToySphinx { HasBinaryDefinition = binary, IsBigEndian = bigEndian, WeightBits = weightBits };
        PhoneModel model = PhoneModel.Read(toy.Write(_scratch));

        Assert.Equal(PhoneModel.Read(new ToySphinx().Write(plain)).Fingerprint, model.Fingerprint);
        Assert.Equal(ToySphinx.Names, model.Phones.Names);
        Assert.Equal([false, false, false, true, true], model.Phones.Phones.Select(phone => phone.IsFiller));
        Assert.All(ToySphinx.Triphones, each => Assert.Equal(ToySphinx.StatesOf(each), model.Phones.Find(each).States));
        Assert.Equal([0.25f, 0.5f], model.ForwardProbabilities[1]);

        // Counts are scaled to a sum of 1, which moves a stream's weights together.
        for (int state = 0; state < ToySphinx.StateCount; state++)
        {
            int shift = weightBits == 32 ? model.WeightsOf(state)[6] - ToySphinx.WeightOf(state, 6) : 0;
            Assert.Equal(ToySphinx.WeightOf(state, 9) + shift, model.WeightsOf(state)[9]);
        }
    }

    [Fact]
    public void A_missing_triphone_falls_back_to_another_place_and_then_to_its_base_phone()
    {
        PhoneChain alone = new([0], 0), first = new([2], 0);
        var phones = new PhoneSet(
            [new("AA", false, alone), new("SIL", true, new([1], 0)), new("+NSN+", true, new([1], 0))],
            new() { [new Triphone(1, 0, 0, WordPlace.First)] = first },
            stateCount: 3);

        Assert.Same(first, phones.Find(new Triphone(2, 0, 0, WordPlace.Alone)));
        Assert.Same(alone, phones.Find(new Triphone(0, 0, 0, WordPlace.First)));
    }

    [Theory]
    [InlineData("-nfilt 40", "-nfilt 40 (ours is 25)")]
    [InlineData("-samprate 8000", "-samprate 8000 (ours is 16000)")]
    [InlineData("-feat s2_4x -varnorm yes", "-feat s2_4x (ours is 1s_c_d_dd), -varnorm yes (ours is no)")]
    [InlineData("-cmn none", "-cmn none (ours is batch)")]
    [InlineData("-lda matrix", "-lda (ours has no such setting)")]
    [InlineData("-agc", "\"-agc\" is no setting with a value")]
    public void A_setting_that_we_cannot_match_is_refused_by_name(string setting, string cause)
    {
        string folder = new ToySphinx().Write(_scratch);
        _scratch.Write("toy/feat.params", ToySphinx.Settings + setting);
        AssertRefused(folder, "feat.params", cause);
    }

    [Fact]
    public void A_setting_that_is_left_out_has_the_default_of_Sphinx()
    {
        string folder = new ToySphinx().Write(_scratch);
        _scratch.Write("toy/feat.params", ToySphinx.Settings.Replace("-lifter 22", "", StringComparison.Ordinal));
        AssertRefused(folder, "-lifter 0 by default (ours is 22)");
    }

    [Fact]
    public void Text_files_are_read_however_they_were_saved()
    {
        string folder = new ToySphinx().Write(_scratch);
        string settings =
            $"# Ours\n\n{ToySphinx.Settings} -ALPHA\t0.970 -round_filters true".ReplaceLineEndings("\r\n");
        _scratch.Write("toy/feat.params", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(settings)]);
        File.WriteAllText(
            _scratch["toy/mdef"], File.ReadAllText(_scratch["toy/mdef"]).ReplaceLineEndings(" \r\n"), Encoding.Unicode);
        Assert.Equal(ToySphinx.StateCount, PhoneModel.Read(folder).Phones.StateCount);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void A_file_that_is_missing_or_cut_short_is_named(string name)
    {
        string folder = new ToySphinx { HasBinaryDefinition = true }.Write(_scratch), path = _scratch[$"toy/{name}"];
        byte[] bytes = File.ReadAllBytes(path);
        foreach (int length in new[] { 0, 5, 50, bytes.Length / 2, bytes.Length - 1 })
        {
            File.WriteAllBytes(path, bytes[..length]);
            AssertRefused(folder, path, "damaged");
        }

        File.Delete(path);
        AssertRefused(folder, name == "sendump" ? "mixture_weights" : path, "no such file");
    }

    [Fact]
    public void The_US_English_model_is_read_whole()
    {
        PhoneModel model = PhoneModel.Read(Inputs.PhoneModel);

        Assert.Equal([42, 3, 128, 13], model.Means.Sizes);
        Assert.Equal((5126, 137_095), (model.Phones.StateCount, model.Phones.Chains.Count()));
        Assert.All(
            model.Weights.Chunk(128),
            weights => Assert.InRange(weights.Sum(weight => Math.Exp(-weight * MixtureWeights.Step)), 0.9, 1));
    }

    [Theory]
    [InlineData("an4_ci_cont", "-nfilt 40 (ours is 25)", "-transform legacy by default (ours is dct)")]
    [InlineData("tidigits/hmm", "-feat s2_4x", "-round_filters no")]
    public void The_test_models_of_PocketSphinx_are_refused_for_their_front_ends(
        string name, string one, string other) =>
        AssertRefused(Inputs.SphinxTestData(name), one, other);

    [Fact]
    public void Their_other_forms_of_file_are_read_all_the_same()
    {
        byte[] Bytes(string name) => File.ReadAllBytes(Inputs.SphinxTestData(name));
        double SumOf(byte[] weights) => weights.Sum(weight => Math.Exp(-weight * MixtureWeights.Step));

        Assert.Equal(102, DefinitionFile.Read("mdef", Bytes("an4_ci_cont/mdef")).StateCount);
        Assert.Equal(102, SumOf(MixtureWeights.ReadCounts(Bytes("an4_ci_cont/mixture_weights"), 102, 1, 1)));
        int stateCount = DefinitionFile.Read("mdef", Bytes("tidigits/hmm/mdef")).StateCount;
        double[] sums =
            [.. MixtureWeights.ReadDump(Bytes("tidigits/hmm/sendump"), stateCount, 4, 256).Chunk(256).Select(SumOf)];

        // Weights of 4 bits are coarse, so only the mean of their sums is close to 1.
        Assert.All(sums, sum => Assert.InRange(sum, 0.25, 2));
        Assert.Equal(1, sums.Average(), tolerance: 0.1);
    }

    private static void AssertRefused(string folder, params string[] parts)
    {
        string message = Assert.Throws<InputException>(() => PhoneModel.Read(folder)).Message;
        Assert.DoesNotContain('\n', message);
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }
}
