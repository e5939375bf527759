using System.CommandLine;

namespace Earshot.CommandLine;

/// <summary>The options that go with a grammar: its lists, and the intents that are active at the start.</summary>
internal sealed class GrammarArguments
{
    private readonly Option<string[]> _lists = new("--list")
    {
        HelpName = "NAME=FILE",
        Description = "The items of the grammar's rule or list NAME; may be given several times",
    };

    private readonly Option<string> _intents =
        OptionKinds.Location("--intents", "A,B", "Only these intents are heard at the start [default: all]");

    public GrammarArguments(Command command)
    {
        command.Add(_lists);
        command.Add(_intents);
        _lists.Validators.Add(result =>
        {
            string[][] pairs = [.. result.Tokens.Select(token => Split(token.Value))];
            if (Array.Find(pairs, pair => pair is not [[_, ..], [_, ..]]) is string[] bad)
            {
                result.AddError($"--list takes NAME=FILE, as in contact=contacts.csv, not \"{string.Join('=', bad)}\"");
            }
            else if (pairs.DistinctBy(pair => pair[0], StringComparer.OrdinalIgnoreCase).Count() < pairs.Length)
            {
                result.AddError("--list names one list twice; put all its items in one file");
            }
        });
    }

    public static Option<string[]> CreateDictionaryOption() => new("--dictionary")
    {
        HelpName = "FILE",
        Description = "More pronunciations, as lines of WORD PHONE PHONE…; may be given several times",
    };

    /// <summary>The path of each list's file, by its name in any letter case.</summary>
    public Dictionary<string, string> Lists(ParseResult call) => (call.GetValue(_lists) ?? [])
        .Select(Split)
        .ToDictionary(pair => pair[0], pair => pair[1], StringComparer.OrdinalIgnoreCase);

    /// <summary>As they were typed; null if the option is not given.</summary>
    public string[]? Intents(ParseResult call) =>
        call.GetValue(_intents)?.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static string[] Split(string list) => list.Split('=', 2);
}
