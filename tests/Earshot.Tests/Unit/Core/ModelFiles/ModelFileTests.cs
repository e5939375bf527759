using Earshot.ModelFiles;
using Earshot.Serialization;

namespace Earshot.Tests.Unit.Core.ModelFiles;

public class ModelFileTests
{
    private static readonly byte[] Bytes = File.ReadAllBytes(Inputs.ModelPath);

    [Fact]
    public void What_is_read_writes_back_to_the_same_bytes() =>
        Assert.Equal(Bytes, ModelFile.Write(Model.Load(new Pipe(Bytes))));

    [Fact]
    public void The_built_in_model_is_the_committed_one_and_within_400_KB()
    {
        Assert.Equal(Bytes, ModelFile.Write(Model.BuiltIn));
        Assert.InRange(Bytes.Length, 1, 400_000);
        Assert.Equal(Inputs.DriveWords.Order(), Model.BuiltIn.Words);
    }

    [Fact]
    public void A_file_cut_anywhere_is_called_cut_short()
    {
        IEnumerable<int> lengths =
            Enumerable.Range(0, 40).Concat(Enumerable.Range(1, 40).Select(i => Bytes.Length * i / 40 - 1));
        Assert.All(lengths, length => AssertRefused(Bytes[..length], "cut short"));
    }

    [Fact]
    public void A_flipped_bit_anywhere_is_refused()
    {
        var random = new Random(1);
        IEnumerable<int> bits =
            Enumerable.Range(0, 8 * 24).Concat(Enumerable.Range(0, 200).Select(_ => random.Next(8 * Bytes.Length)));
        Assert.All(bits, bit => AssertRefused(Bytes.Patched(bit / 8, Bytes[bit / 8] ^ 1 << bit % 8, 1), "model"));
    }

    [Fact]
    public void Bytes_after_the_end_are_refused() => AssertRefused([.. Bytes, 0], "damaged");

    [Fact]
    public void A_newer_version_asks_for_an_upgrade()
    {
        AssertRefused(Resealed.Of(Bytes.Patched(8, 3, 4)), "version 3, newer than this release's 2; upgrade");
        AssertRefused(Bytes.Patched(8, 3, 4), "upgrade");
    }

    [Fact]
    public void Another_kind_of_file_is_named()
    {
        AssertRefused(Wav.Of(new short[100]), "not an Earshot model");
        AssertRefused(new SectionWriter(FileKind.Master).Finish(), "this is a master");
        AssertRefused(new SectionWriter(FileKind.Model).Finish(), "no MMSE section");
    }

    [Fact]
    public void An_unknown_section_is_passed_over()
    {
        byte[] longer = Resealed.Of(Bytes, [.. Resealed.SectionsOf(Bytes), ("NOTE", [7, 7])]);
        Assert.Equal(Bytes, ModelFile.Write(Model.Load(new MemoryStream(longer))));
    }

    private static void AssertRefused(byte[] file, string cause) => Assert.Contains(
        cause,
        Assert.Throws<ModelFormatException>(() => Model.Load(new MemoryStream(file))).Message,
        StringComparison.Ordinal);
}
