using Earshot.Text;

namespace Earshot.Syntax;

/// <summary>What the readers of one grammar and its lists share.</summary>
/// <param name="warn">Gets a line for each thing that is allowed but probably not meant, or that is skipped.</param>
internal sealed class ReadingContext(Action<string> warn)
{
    private readonly HashSet<string> _warnings = [];

    public Faults Faults { get; } = new();

    /// <summary>The lists whose items come from outside the grammar, which need not define them.</summary>
    public string[] GivenLists { get; init; } = [];

    /// <summary>Whether a word has a pronunciation, or one can be guessed.</summary>
    public Func<string, bool> CanSay { get; init; } = _ => true;

    public bool IsGiven(string list) => GivenLists.Contains(list, StringComparer.OrdinalIgnoreCase);

    public void Warn(string line) => warn(line);

    /// <summary>Says each thing once, where it first comes, and stops at <see cref="Faults.Limit"/>.</summary>
    public void WarnOnce(Place place, string message)
    {
        if (_warnings.Add(message) && _warnings.Count <= Faults.Limit + 1)
        {
            message = _warnings.Count > Faults.Limit ? "more is skipped; mend the above to see it" : message;
            warn($"{place}: {message}");
        }
    }

    /// <summary>
    /// The words of some text. Void, with a warning, if one cannot be said: files that were written for other tools,
    /// and lists of names, hold such things, and the rest of them is still of use.
    /// </summary>
    public Expansion Say(string text, Place place)
    {
        string[] words = Spoken.Words(text);
        if (Array.Find(words, word => word.Length > Limits.NameLength || !CanSay(word)) is not string unsayable)
        {
            return Word.Row(words, place);
        }

        WarnOnce(place, unsayable.Length > Limits.NameLength
            ? $"a word passes the limit of {Limits.NameLength} letters, so what needs it is skipped"
            : $"\"{unsayable}\" has no pronunciation, so what needs it is skipped; add it with --dictionary");
        return Expansion.Void;
    }
}
