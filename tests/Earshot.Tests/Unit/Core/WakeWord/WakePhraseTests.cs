using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Core.WakeWord;

public class WakePhraseTests
{
    private static readonly Model Phrases = Phrasebook.Of(
        "wake: yes go", "a: left", "b: yes go up", "c: yes go left", "d: yes", "e: left yes go");

    [Theory]
    [InlineData("left", "", "left")]
    [InlineData("yes", "", "yes")]
    [InlineData("left yes go", "", "left yes go")]
    [InlineData("yes go", "yes go", "")]
    [InlineData("yes go yes go", "yes go", "")]
    [InlineData("yes go yes", "yes go", "yes")]
    [InlineData("yes go left", "yes go", "left")]
    [InlineData("yes go yes go left", "yes go", "left")]
    [InlineData("yes go up", "yes go", "yes go up")]
    [InlineData("yes go yes go up", "yes go", "yes go up")]
    public void An_utterance_is_divided_into_wake_phrase_and_command(string said, string wake, string command)
    {
        int[] words = [.. said.Split(' ').Select(word => Model.BuiltIn.Grammar.FindPhrase(word)![0])];
        (Range Wake, Range Command) parts = WakePhrase.Find(Phrases.Grammar, " Yes \t GO ")!.Divide(words);

        Assert.Equal(
            (wake, command), (Phrases.Grammar.TextOf(words[parts.Wake]), Phrases.Grammar.TextOf(words[parts.Command])));
    }

    [Theory]
    [InlineData("")]
    [InlineData("go")]
    [InlineData("computer")]
    public void A_recognizer_refuses_what_is_no_whole_phrase(string phrase) => Assert.Contains(
        $"no phrase \"{phrase}\"",
        Assert.Throws<ArgumentException>(() => new Recognizer(Phrases, new() { WakePhrase = phrase })).Message);
}
