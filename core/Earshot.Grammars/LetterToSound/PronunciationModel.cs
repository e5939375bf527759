using Earshot.Serialization;
using Earshot.Text;

namespace Earshot.LetterToSound;

/// <summary>
/// A letter-to-sound model, with the words of the dictionary that it learned from and a <see cref="Correction"/> for
/// each that it gets wrong. It gives all that dictionary's pronunciations in under half of its bytes.
/// </summary>
internal sealed record PronunciationModel(JointSequenceModel Guesser, Vocabulary Vocabulary)
{
    private static readonly FileKind Kind = new("pronunciation model", "EARSHOTP", 1, "earshot-trainer pronunciations");

    private static readonly Resource EnglishFile = new("english.g2p");
    private static readonly Lazy<PronunciationModel> BuiltIn = new(() => Read(EnglishFile.Memory));

    /// <summary>Learned from CMUdict.</summary>
    public static PronunciationModel English => BuiltIn.Value;

    /// <summary>
    /// For when no word will be needed for a while: <see cref="English"/> then takes next to no memory.
    /// </summary>
    public static void ReleaseEnglish() => EnglishFile.Release();

    /// <summary>
    /// Only files inside the programs are read, so they are trusted as the code is, and stay in place.
    /// </summary>
    public static PronunciationModel Read(ReadOnlyMemory<byte> bytes)
    {
        var file = SectionReader.OfResource(bytes);
        return new PronunciationModel(JointSequenceModel.Read(file["GRAF"]), Vocabulary.Read(file["VOCA"]));
    }

    /// <summary>Indices into the guesser's phones; none for a word that the dictionary lacked.</summary>
    public List<byte[]> Find(string word) =>
        Vocabulary.TryFind(word, out ReadOnlySpan<byte> correction)
            ? Correction.Apply(Guesser.Guess(word), correction)
            : [];

    public byte[] ToBytes()
    {
        var file = new SectionWriter(Kind);
        file.Section("GRAF", () => Guesser.Write(file));
        file.Section("VOCA", () => Vocabulary.Write(file));
        return file.Finish();
    }
}
