using Earshot.LetterToSound;
using Earshot.Pronunciation;

namespace Earshot.Tests.Unit.Grammars;

public class WordGuesserTests
{
    private static readonly Lexicon English = Lexicon.Read([], PronunciationModel.English);

    [Theory]
    [InlineData("hdmi", "EY CH D IY EH M AY")]
    [InlineData("usbc", "Y UW EH S B IY S IY")]
    [InlineData("a4", "EY F AO R")]
    [InlineData("r&b", "AA R AH N D B IY")]
    [InlineData("unmute", "AH N M Y UW T")]
    [InlineData("defroster", "D IH F R AO S T ER")]
    [InlineData("seatwarmer", "S IY T W AO R M ER")]
    [InlineData("café", "K AH F EY")]
    [InlineData("zoë", "Z OW IY")]
    [InlineData("snipton's", "S N IH P T AH N Z")]
    public void Initialisms_compounds_and_accents_get_their_sounds(string word, string phones) =>
        Assert.Contains(phones, Guess(word));

    [Theory]
    [InlineData("thandiwe")]
    [InlineData("oluwaseun")]
    public void A_name_gets_several_guesses(string name) => Assert.InRange(Guess(name).Distinct().Count(), 2, 3);

    [Theory]
    [InlineData("свет")]
    [InlineData("1-5")]
    public void Another_script_and_bare_numerals_get_none(string word) => Assert.Empty(Guess(word));

    [Fact]
    public void Any_word_of_Latin_letters_gets_one_to_four()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            string word = "a" + random.GetString("abcdefghijklmnopqrstuvwxyzaeiouéñłß'-&7", random.Next(14));
            Assert.True(Guess(word) is { Length: >= 1 and <= 4 } all && !all.Contains(""), word);
        }
    }

    [Fact]
    public void The_guesses_pasted_into_a_dictionary_give_the_same_model_and_no_warning()
    {
        using var scratch = new Scratch();
        string grammar = scratch.Write("g", "unmute the speaker\nswitch to HDMI\ncall Thandiwe\nphone Thandiwe\n");

        Call guessed = Call.Tool("compile", grammar, "--out", scratch["a"]).Succeeded();
        string dictionary = scratch.Write("d", string.Join('\n', guessed.ErrorLines[1..]));
        Call given = Call.Tool("compile", grammar, "--dictionary", dictionary, "--out", scratch["b"]).Succeeded();

        Assert.Equal(
            ["unmute", "hdmi", "thandiwe"],
            guessed.ErrorLines[1..].Select(line => line.Split(' ')[0]).Where(word => !word.Contains('(')));
        Assert.Empty(given.Error);
        Assert.Equal(File.ReadAllBytes(scratch["a"]), File.ReadAllBytes(scratch["b"]));
    }

    [Theory]
    [InlineData("temprature", "temperature")]
    [InlineData("widnow", "window")]
    [InlineData("unmute", null)]
    [InlineData("thandiwe", null)]
    public void A_near_word_is_named_only_for_a_likely_slip(string word, string? meant) => Assert.EndsWith(
        meant is null ? "# grammar:1" : $"# grammar:1; did you mean \"{meant}\"?",
        Grammar.Parse($"show the {word}").Guesses[0],
        StringComparison.Ordinal);

    [Theory]
    [InlineData("Radio aus\nFenster auf", true)]
    [InlineData("allume la lampe\néteins la lampe", true)]
    [InlineData("enciende la luz", true)]
    [InlineData("language: de\nintents:\n  A:\n    data:\n      - sentences: [Rollladen hoch]", true)]
    [InlineData("call José Álvarez\nplay Les Misérables\nopen Spotify", false)]
    [InlineData("netflix\nspotify\nhdmi", false)]
    public void A_grammar_in_another_language_gets_a_warning_with_the_way_to_train(string text, bool isForeign) =>
        Assert.Equal(
            isForeign,
            Grammar.Parse(text).Warnings.Any(
                line => line.Contains("does not look like English") && line.Contains("earshot-model train")));

    private static string[] Guess(string word) =>
        [.. WordGuesser.For(English)!.Guess(word).Select(own => string.Join(' ', own.Select(i => English.Phones[i])))];
}
