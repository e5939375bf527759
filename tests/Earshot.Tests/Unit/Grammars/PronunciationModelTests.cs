using Earshot.LetterToSound;
using Earshot.Pronunciation;

namespace Earshot.Tests.Unit.Grammars;

public class PronunciationModelTests
{
    private static readonly PronunciationModel English = PronunciationModel.English;

    [Theory]
    [InlineData("window", "W IH N D OW")]
    [InlineData("colonel", "K ER N AH L")]
    [InlineData("read", "R EH D", "R IY D")]
    [InlineData("blorfington")]
    [InlineData("")]
    public void A_word_has_the_pronunciations_that_it_was_learned_with(string word, params string[] expected) =>
        Assert.Equal(expected, English.Find(word).Select(Spell));

    [Fact]
    public void A_new_word_is_sounded_out() => Assert.Equal("S N IH P T AH N", Spell(English.Guesser.Guess("snipton")));

    [Fact]
    public void It_gives_what_the_dictionary_of_Sphinx_gives()
    {
        (Lexicon theirs, Lexicon ours) =
            (Lexicon.Read([Inputs.Dictionary], English.Guesser.Phones), Lexicon.Read([], English));
        string[] words = [.. theirs.Words.Order(StringComparer.Ordinal)];

        Assert.Equal(words, ours.Words);
        var samePhones = EqualityComparer<int[]>.Create((a, b) => a.SequenceEqual(b));
        Assert.All(words, word => Assert.True(theirs.Find(word).SequenceEqual(ours.Find(word), samePhones), word));
    }

    [Fact]
    public void A_correction_turns_any_guess_into_any_pronunciations()
    {
        var random = new Random(1);
        byte[] Phones() => random.GetItems<byte>([1, 1, 1, 1, 1, 95], random.Next(25));
        for (int trial = 0; trial < 2000; trial++)
        {
            byte[] guess = Phones();
            byte[][] right =
                [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => random.Next(3) == 0 ? guess : Phones())];

            Assert.Equal(right, Correction.Apply(guess, Correction.Between(guess, right)));
        }
    }

    [Fact]
    public void A_vocabulary_finds_its_words_and_no_others()
    {
        var random = new Random(1);
        string[] words =
            [.. Enumerable.Range(0, 600).Select(_ => random.GetString("ab'", random.Next(1, 8))).Distinct()];
        Dictionary<string, byte[]> kept =
            words.Take(200).ToDictionary(word => word, _ => random.GetItems<byte>([0, 200], random.Next(3)));

        Vocabulary vocabulary = Vocabulary.Of(kept.Select(own => (own.Key, own.Value)));

        Assert.Equal(kept.Keys.Order(StringComparer.Ordinal), vocabulary.Words(_ => true));
        Assert.All(words, word => Assert.Equal(
            kept.GetValueOrDefault(word),
            vocabulary.TryFind(word, out ReadOnlySpan<byte> bytes) ? bytes.ToArray() : null));
    }

    private static string Spell(byte[] phones) =>
        string.Join(' ', phones.Select(phone => English.Guesser.Phones[phone]));
}
