using Earshot.Decoding;

namespace Earshot.Tests.Unit.Core.Decoding;

public class WordLinkPoolTests
{
    [Fact]
    public void Collecting_keeps_the_history_of_each_living_token_and_nothing_else()
    {
        var random = new Random(1);
        var pool = new WordLinkPool(200);
        for (int word = 0; word < 200; word++)
        {
            pool.Add(new WordLink(new AlignedWord(word, 0, 0), 0, random.Next(Token.NoLink, word)));
        }

        Token[] tokens =
            [.. Enumerable.Range(0, 20)
                .Select(i => (i % 2 == 0 ? Token.Start : Token.None) with { Link = 10 * i - 1 })];
        int[] History(int trace) =>
            trace == Token.NoLink ? [] : [.. History(pool[trace].Previous), pool[trace].Word.Word];
        int[][] Histories() => [.. tokens.Where(token => token.IsAlive).Select(token => History(token.Link))];
        int[][] before = Histories();

        pool.Collect(tokens);

        Assert.Equal(before, Histories());
        Assert.Equal(200 - before.SelectMany(words => words).Distinct().Count(), pool.Room);
    }
}
