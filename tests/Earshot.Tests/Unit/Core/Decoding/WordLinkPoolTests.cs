using Earshot.Decoding;

namespace Earshot.Tests.Unit.Core.Decoding;

public class WordLinkPoolTests
{
    private const int Capacity = 200;

    private readonly WordLinkPool _pool = new(Capacity);

    [Theory]
    [InlineData(Token.NoLink)]
    [InlineData(4)]
    public void Collecting_keeps_the_history_of_each_living_token_after_the_root_and_nothing_else(int root)
    {
        var random = new Random(1);
        for (int word = 0; word < Capacity; word++)
        {
            int previous = word <= root ? word - 1 : random.Next(root, word);
            _pool.Add(new WordLink(0, new AlignedWord(word, 0, 0), previous));
        }

        Token[] tokens = [.. Enumerable.Range(0, 19).Select(i => Token.Start with { Link = root + 10 * i })];
        int[] living = [.. Enumerable.Range(0, 10).Select(i => 2 * i)];
        int[][] expected = [.. living.Select(token => History(tokens[token].Link)[(root + 1)..])];

        _pool.Collect(tokens, living, root);

        Assert.Equal(expected, living.Select(token => History(tokens[token].Link)));
        Assert.Equal(Capacity - expected.SelectMany(words => words).Distinct().Count(), _pool.Room);
    }

    private int[] History(int link)
    {
        List<AlignedWord> words = [];
        _pool.TraceBack(link, words);
        return [.. words.Select(word => word.Word)];
    }
}
