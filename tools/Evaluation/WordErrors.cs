namespace Earshot.Tools.Evaluation;

/// <summary>A word heard as another. An empty word stands for none: a deletion or an insertion.</summary>
internal readonly record struct Confusion(string Said, string Heard);

/// <summary>A word error count: the words said, and the fewest edits that turn them into what was heard.</summary>
internal sealed record WordErrors(int WordCount, IReadOnlyList<Confusion> Confusions)
{
    /// <summary>In percent. Insertions count, so it can be negative.</summary>
    public double Accuracy => 100 * (1 - (double)Confusions.Count / WordCount);

    public static WordErrors Total(IEnumerable<WordErrors> parts)
    {
        WordErrors[] all = [.. parts];
        return new WordErrors(all.Sum(part => part.WordCount), [.. all.SelectMany(part => part.Confusions)]);
    }

    public static WordErrors Between(string[] said, string[] heard) =>
        new(said.Length, Align(said, heard).FindAll(step => step.Said != step.Heard));

    /// <summary>The words of both in order, paired with the fewest edits. A word heard rightly is paired too.</summary>
    public static List<Confusion> Align(string[] said, string[] heard)
    {
        // The edits needed from each pair of positions to the ends.
        int[,] edits = new int[said.Length + 1, heard.Length + 1];
        int Paired(int i, int j) => edits[i + 1, j + 1] + (said[i] == heard[j] ? 0 : 1);
        for (int i = said.Length; i >= 0; i--)
        {
            for (int j = heard.Length; j >= 0; j--)
            {
                edits[i, j] = i == said.Length || j == heard.Length
                    ? said.Length - i + heard.Length - j
                    : Math.Min(Paired(i, j), 1 + Math.Min(edits[i + 1, j], edits[i, j + 1]));
            }
        }

        var steps = new List<Confusion>();
        for (int i = 0, j = 0; i < said.Length || j < heard.Length;)
        {
            steps.Add(
                i < said.Length && j < heard.Length && edits[i, j] == Paired(i, j) ? new(said[i++], heard[j++])
                : i < said.Length && edits[i, j] == 1 + edits[i + 1, j] ? new(said[i++], "")
                : new("", heard[j++]));
        }

        return steps;
    }
}
