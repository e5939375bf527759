using Earshot.Tools.Adaptation;
using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tests.Unit.Tools.Adaptation;

public sealed class SearchCostTests
{
    private static readonly Segment[] Segments = [new([], []), new(FarDrive.Hear(Inputs.DriveWord(0), seed: 1), [0])];

    [Fact]
    public void A_few_words_get_the_whole_trial() => Assert.Equal(1, SearchCost.Of(Model.BuiltIn, Segments));

    [Fact]
    public void A_free_loop_of_many_words_gets_a_fraction()
    {
        using var scratch = new Scratch();
        string letters = string.Join(" | ", Enumerable.Range('a', 26).Select(letter => (char)letter));
        string grammar = scratch.Write("loop.gram", $"""
            #JSGF V1.0;
            grammar loop;
            public <spelling> = ({letters} | {string.Join(" | ", Inputs.DriveWords)} | one | two | three | six | nine)+;
            """);

        Assert.InRange(SearchCost.Of(Compiled.Of(grammar, isSphinx: true), Segments), 2, 20);
    }
}
