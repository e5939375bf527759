using Earshot.CommandLine;
using Earshot.Control;

namespace Earshot.Host;

/// <summary>
/// The log of the compiler's warnings and guesses, for any thread. Each guess is shown only once.
/// </summary>
internal sealed class GrammarLog(Terminal terminal)
{
    /// <summary>A phone book has hundreds, which would bury all else in a journal.</summary>
    private const int MostGuessLines = 30;

    private readonly HashSet<string> _shown = [];

    /// <summary>Runs the printing. By default, at once.</summary>
    public Action<Action> Post { private get; set; } = print => print();

    public void Warn(string line) => Post(() => terminal.Warn(line));

    public void Show(Remarks remarks)
    {
        foreach (string warning in remarks.Warnings)
        {
            Warn(warning);
        }

        ShowGuesses(remarks.Guesses);
    }

    public void ShowGuesses(IReadOnlyList<string> lines)
    {
        lock (_shown)
        {
            string[] unseen = [.. lines.Where(line => _shown.Add(line[..line.IndexOf(' ')]))];
            Post(() => terminal.ShowGuesses(unseen, MostGuessLines));
        }
    }
}
