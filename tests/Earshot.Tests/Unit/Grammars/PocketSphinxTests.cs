using Earshot.Automata;
using Earshot.Checks;
using Earshot.Pronunciation;
using Earshot.Readers;

namespace Earshot.Tests.Unit.Grammars;

/// <summary>What was written for PocketSphinx works unchanged.</summary>
public sealed class PocketSphinxTests
{
    [Theory]
    [InlineData("cards/cards.gram", "ten of clubs four hearts", "cards")]
    [InlineData("goforward.gram", "go forward ten meters", "move")]
    [InlineData("goforward.gram", "go backward two", "move2")]
    public void Its_grammars_are_read_and_pronounced(string file, string phrase, string intent)
    {
        FiniteStateGrammar grammar = GrammarFile.Read(Inputs.SphinxTestData(file), Assert.Fail);
        Assert.True(grammar.Allows(phrase));
        Assert.Equal(intent, grammar.Meaning(phrase));
        Assert.Empty(SoundAlikes.Find(grammar, English().Pronounce(grammar)));
    }

    [Fact]
    public void The_word_that_its_defective_grammar_lacks_is_said_by_its_parts()
    {
        FiniteStateGrammar grammar = GrammarFile.Read(Inputs.SphinxTestData("defective.gram"), Assert.Fail);
        var pronouncer = new Pronouncer(English());
        Assert.Matches(
            "^really_bad_word R IH L IY B AE D W ER D  # .*defective.gram:5$",
            pronouncer.Describe(grammar, pronouncer.Pronounce(grammar)).First());
    }

    [Theory]
    [InlineData("turtle.dic")]
    [InlineData("defective.dic")]
    public void Its_small_dictionaries_are_read(string file) =>
        Assert.NotEmpty(Lexicon.Read([Inputs.SphinxTestData(file)], Workbench.Phones).Find("forward"));

    private static Lexicon English() => Lexicon.Read([Inputs.Dictionary], Workbench.Phones);
}
