using Earshot.Automata;
using Earshot.Checks;
using Earshot.Readers.Lists;

namespace Earshot.Tests.Unit.Grammars;

public sealed class SoundAlikesTests : IDisposable
{
    private const string Dictionary = """
        call K AO L
        cream K R IY M
        go G OW
        i AY
        ice AY S
        now N AW
        read R IY D
        read(2) R EH D
        red R EH D
        scream S K R IY M
        too T UW
        two T UW
        """;

    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void A_warning_shows_both_phrases_and_where_the_later_word_is() => Assert.Equal(
        ["g:3: \"call two now\" sounds the same as \"call too now\"; reword one, or either may be heard"],
        Find("call two now\ngo\ncall too now"));

    [Theory]
    [InlineData("ice cream\ni scream", "ice cream", "i scream")]
    [InlineData("read\nred", "read", "red")]
    [InlineData("two\ntwo now\ntoo\ntoo go", "two", "too")]
    [InlineData("go two\ngo too\ncall two now\ncall too now", "go two", "go too")]
    [InlineData("public <a> = go (two | too) {n};", "go two", "go too")]
    [InlineData("public <a> = (ice | cream | i | scream)+ {all};", "ice cream", "i scream")]
    [InlineData("public <a> = go (two | too) | call two; public <b> = call too;", "call two", "call too")]
    public void Each_difference_that_cannot_be_heard_is_shown_once(string grammar, string one, string other) =>
        Assert.Contains($"\"{one}\" sounds the same as \"{other}\"", Assert.Single(Find(grammar)));

    [Theory]
    [InlineData("go two\ncall too")]
    [InlineData("two now\ntoo")]
    [InlineData("read\nread now\nice\ni scream")]
    [InlineData("public <a> = (two | too)+ now {when}; public <b> = go;")]
    [InlineData("public <a> = two+ go; public <b> = too+ now;")]
    public void Phrases_that_sound_different_or_mean_the_same_pass(string grammar) => Assert.Empty(Find(grammar));

    [Fact]
    public void The_warnings_have_an_end()
    {
        string[] words = [.. Enumerable.Range(0, 50).Select(i => $"w{i}")];
        string[] warnings = Find(string.Join('\n', words), string.Concat(words.Select(word => $"{word} AH\n")));
        Assert.Equal(11, warnings.Length);
        Assert.Contains("more phrases sound the same", warnings[^1]);
    }

    [Fact]
    public void A_random_list_gets_a_warning_just_if_two_of_its_phrases_sound_the_same()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 1000; trial++)
        {
            string[][] phrases = [.. Enumerable.Range(0, 5)
                .Select(_ => random.GetItems(["a", "b", "c", "d"], random.Next(1, 4)))
                .DistinctBy(string.Concat)];
            FiniteStateGrammar grammar = PhraseList.Of(phrases);
            int[][][] sounds = Array.ConvertAll(
                grammar.Words, int[][] (_) => [random.GetItems([0, 1], random.Next(1, 4))]);
            bool clash = phrases
                .CountBy(words => string.Concat(words.SelectMany(word => sounds[grammar.Words.IndexOf(word)][0])))
                .Any(alike => alike.Value > 1);
            Assert.Equal(clash, SoundAlikes.Find(grammar, sounds).Any());
        }
    }

    private string[] Find(string text, string dictionary = Dictionary)
    {
        FiniteStateGrammar grammar = _bench.Read(text);
        return [.. SoundAlikes.Find(grammar, _bench.ReadLexicon(dictionary).Pronounce(grammar)).Select(_bench.Shorten)];
    }
}
