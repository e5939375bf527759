namespace Earshot.Text;

/// <summary>Finds what a misspelt name was meant to be.</summary>
internal static class Spelling
{
    /// <summary>Counting slips takes the square of the length, and nobody mistypes a longer name.</summary>
    private const int LongestName = 200;

    /// <summary>The cure for an unknown name: the one that was probably meant, or else all of them.</summary>
    public static string Advise(string name, IReadOnlyCollection<string> known) =>
        Nearest(name, known) is string meant ? $"did you mean {meant}?" : $"use {Alternatives(known)}";

    /// <summary>The known name that is fewest slips away, or failing that one that starts alike, or null.</summary>
    public static string? Nearest(string name, IReadOnlyCollection<string> known)
    {
        const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
        int tolerance = Math.Max(1, name.Length / 3);
        return known
                .Where(other => name.Length <= LongestName && Math.Abs(other.Length - name.Length) <= tolerance)
                .Where(other => Slips(name, other) <= tolerance)
                .MinBy(other => Slips(name, other))
            ?? known.FirstOrDefault(other => Math.Min(name.Length, other.Length) >= 3
                && (other.StartsWith(name, AnyCase) || name.StartsWith(other, AnyCase)));
    }

    /// <summary>"a, b or c".</summary>
    public static string Alternatives(IReadOnlyCollection<string> names) =>
        names.Count > 1 ? $"{string.Join(", ", names.SkipLast(1))} or {names.Last()}" : string.Concat(names);

    /// <summary>How many letters must be added, dropped, changed or swapped with a neighbour, in any case.</summary>
    public static int Slips(string from, string to)
    {
        (from, to) = (from.ToUpperInvariant(), to.ToUpperInvariant());
        int[] twoBack = new int[to.Length + 1], previous = [.. twoBack], row = [.. Enumerable.Range(0, twoBack.Length)];
        for (int i = 0; i < from.Length; i++)
        {
            (twoBack, previous, row) = (previous, row, twoBack);
            row[0] = i + 1;
            for (int j = 0; j < to.Length; j++)
            {
                row[j + 1] = Math.Min(Math.Min(row[j], previous[j + 1]) + 1, previous[j] + (from[i] == to[j] ? 0 : 1));
                if (i > 0 && j > 0 && from[i] == to[j - 1] && from[i - 1] == to[j])
                {
                    row[j + 1] = Math.Min(row[j + 1], twoBack[j - 1] + 1);
                }
            }
        }

        return row[^1];
    }
}
