using Earshot.LetterToSound;
using Earshot.Trainer.LetterToSound;

namespace Earshot.Trainer.Tests.LetterToSound;

public sealed class PronunciationRecipeTests
{
    private static readonly string[] Phones = ["SIL", "A", "I", "K", "S", "T"];
    private static readonly Entry[] Regular = [.. MakeWords().Select(word => new Entry(word, SoundOut(word)))];

    [Fact]
    public void Rules_with_a_context_are_learned() =>
        Assert.InRange(PronunciationRecipe.CrossValidate(Phones, Regular, seed: 1).Words, 0, 1);

    [Fact]
    public void Exceptions_and_second_pronunciations_survive_the_file()
    {
        Entry[] entries = [.. Regular, new(Regular[0].Word, [5, 5, 1]), new("q", [3, 2, 1, 4, 5])];

        var model = PronunciationModel.Read(PronunciationRecipe.Learn(Phones, entries).ToBytes());

        Assert.All(
            entries.GroupBy(entry => entry.Word, entry => entry.Phones),
            word => Assert.Equal(word, model.Find(word.Key)));
    }

    private static IEnumerable<string> MakeWords()
    {
        var random = new Random(1);
        return Enumerable.Range(0, 3000).Select(_ => random.GetString("aictxh", random.Next(3, 8))).Distinct();
    }

    /// <summary>A c is soft before an i, an x has two sounds, and an h has none.</summary>
    private static byte[] SoundOut(string word) =>
    [
        .. word.Replace("ci", "si").Replace("x", "ks").Replace("h", "").Replace('c', 'k')
            .Select(letter => (byte)(1 + "aikst".IndexOf(letter))),
    ];
}
