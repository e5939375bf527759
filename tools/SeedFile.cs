using System.IO.Hashing;
using Earshot.ModelFiles;
using Earshot.Serialization;
using Earshot.Text;

namespace Earshot.Tools;

/// <summary>
/// The file of the seed model, which training from few takes starts from, and whose front end bridges are learned
/// behind. It is kept apart from the built-in model, so that retraining that one changes nothing here.
/// </summary>
internal static class SeedFile
{
    private const string Name = "seed.earshot";

    public static FrontEnd FrontEnd => field ??= FrontEndSections.Read(Open());

    public static SectionReader Open()
    {
        using Stream stream = typeof(SeedFile).Assembly.GetManifestResourceStream(Name)!;
        return SectionReader.OfResource(stream, FileKind.Model);
    }

    /// <summary>A hash of every table and setting of a front end.</summary>
    public static uint FingerprintOf(FrontEnd frontEnd)
    {
        var file = new SectionWriter(FileKind.Model);
        FrontEndSections.Write(file, frontEnd);
        return XxHash32.HashToUInt32(file.Finish().AsSpan(FileKind.HeaderLength..^FileKind.ChecksumLength));
    }

    /// <summary>Returns the seed model's front end, if it is the one that <paramref name="user"/> needs.</summary>
    /// <exception cref="InputException">It is another one.</exception>
    public static FrontEnd Require(uint fingerprint, string user, string cure) =>
        FingerprintOf(FrontEnd) is var own && own == fingerprint
            ? FrontEnd
            : throw new InputException($"{user} needs front end {fingerprint:x8}, but {Name} has {own:x8}; {cure}");
}
