namespace Earshot.Host.Commands;

/// <summary>
/// Keeps a long list of files from the parser, which takes more memory for some thousands of words than recognition
/// does. Each run of them is parsed as one stand-in.
/// </summary>
/// <param name="arguments">A command's name, and then its files and options. No option takes two values.</param>
internal sealed class FileRuns(string[] arguments)
{
    /// <summary>No real argument can hold a zero.</summary>
    private const string StandIn = "\0";

    private readonly List<Range> _runs = [];

    /// <summary>The arguments for the parser.</summary>
    public string[] Fold()
    {
        var tokens = new List<string>();
        for (int at = 0; at < arguments.Length;)
        {
            int first = at;
            while (at < arguments.Length && IsSurelyFile(at))
            {
                at++;
            }

            if (at == first)
            {
                tokens.Add(arguments[at++]);
                continue;
            }

            tokens.Add(StandIn);
            _runs.Add(first..at);
        }

        return [.. tokens];
    }

    /// <summary>All the files, in their order, from those that the parser found.</summary>
    public string[] Unfold(string[] parsed)
    {
        var files = new List<string>(arguments.Length);
        int next = 0;
        foreach (string file in parsed)
        {
            files.AddRange(file == StandIn ? arguments.AsSpan(_runs[next++]) : [file]);
        }

        return [.. files];
    }

    /// <summary>It is neither an option nor the value of one.</summary>
    private bool IsSurelyFile(int at) => at > 0 && !arguments[at].StartsWith('-') && !arguments[at - 1].StartsWith('-');
}
