using System.CommandLine;

namespace Earshot.CommandLine;

/// <summary>A program's streams, and its manners: results on the output, all else on the error stream.</summary>
internal sealed record Terminal(string Program, Func<Stream> OpenInput, TextWriter Output, TextWriter Error)
{
    /// <summary>The error stream is a screen, where progress can be redrawn.</summary>
    public bool IsInteractive { get; init; }

    public static Terminal OfProcess(string program, Func<Stream>? openOutput = null) =>
        new(
            program,
            Console.OpenStandardInput,
            Writer(openOutput?.Invoke() ?? Console.OpenStandardOutput()),
            Writer(Console.OpenStandardError()))
        {
            IsInteractive = !Console.IsErrorRedirected,
        };

    /// <summary>Writes to the error stream, with the program's name before each line. Any thread may call it.</summary>
    public void Report(string message)
    {
        lock (Error)
        {
            foreach (string line in message.Split('\n'))
            {
                Error.WriteLine($"{Program}: {line}");
            }
        }
    }

    /// <summary>Runs a command line, and returns its <see cref="ExitCode"/>.</summary>
    public int Run(Command root, string[] arguments)
    {
        // Response files are off, because a recording's name may start with @.
        ParseResult call = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (call.Errors.Count > 0)
        {
            string command = call.CommandResult.Command == root ? "" : $" {call.CommandResult.Command.Name}";
            Report($"{ExplainWrongCall(call)}; see {Program}{command} --help");
            return ExitCode.WrongCall;
        }

        try
        {
            return call.Invoke(new InvocationConfiguration
            {
                Output = Output,
                Error = Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
        }
        catch (Exception fault) when (fault is InputException or IOException)
        {
            Report(fault.Message);
            return ExitCode.BadInput;
        }
    }

    // The parser reports a misspelt command or option as a missing one.
    private static string ExplainWrongCall(ParseResult call)
    {
        Command command = call.CommandResult.Command;
        return call.UnmatchedTokens switch
        {
            [string early, ..] when command.Options.Any(option => option.Name == early) =>
                $"{early} goes after {command.Name}",
            [['-', _, ..] stray, ..] => $"there is no option {stray}",
            [string word, ..] when command.Subcommands.Select(known => known.Name).ToArray() is [_, ..] names =>
                $"there is no command {word} ({Spelling.Advise(word, names)})",
            _ => call.Errors[0].Message.ReplaceLineEndings(" ").TrimEnd('.'),
        };
    }

    // UTF-8 and line feeds whatever the locale, and each line at once.
    private static StreamWriter Writer(Stream stream) => new(stream) { AutoFlush = true, NewLine = "\n" };
}
