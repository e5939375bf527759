using System.CommandLine;
using System.CommandLine.Help;
using Earshot.Text;

namespace Earshot.CommandLine;

/// <summary>A program's streams, and its manners: results on the output, all else on the error stream.</summary>
internal sealed record Terminal(string Program, Func<Stream> OpenInput, TextWriter Output, TextWriter Error)
{
    /// <summary>The error stream is a screen, where progress can be redrawn.</summary>
    public bool IsInteractive { get; init; }

    /// <summary>Runs a program on the process's own streams. Whatever goes wrong ends in one line.</summary>
    public static int RunProcess(string program, Func<Terminal, int> run)
    {
        (StreamWriter output, StreamWriter error) = (Writer(new StandardOutput()), Writer(new StandardError()));
        var terminal = new Terminal(program, OpenStandardInput, output, error)
        {
            IsInteractive = !Console.IsErrorRedirected,
        };
        try
        {
            return run(terminal);
        }
        catch (Exception fault)
        {
            Exception cause = fault.GetBaseException();
            terminal.Report(cause is OutOfMemoryException
                ? "there is not enough memory; give less at once, or use a larger machine"
                : $"this is a fault of Earshot's own; please report it: {Printable.Of(cause.Message)}");
            return ExitCode.BadInput;
        }
    }

    /// <summary>Writes to the error stream, with the program's name before each line. Any thread may call it.</summary>
    public void Report(string message)
    {
        lock (Error)
        {
            foreach (string line in message.Split('\n'))
            {
                Error.WriteLine($"{Program}: {Printable.Of(line)}");
            }
        }
    }

    public void Warn(string message) => Report($"warning: {message}");

    /// <summary>
    /// Warns of guessed pronunciations. Their lines are bare, so that they can be pasted into a dictionary.
    /// </summary>
    /// <param name="most">So many lines are shown.</param>
    public void ShowGuesses(IReadOnlyList<string> lines, int most = int.MaxValue)
    {
        lock (Error)
        {
            if (lines.Count > 0)
            {
                Warn("these pronunciations are guesses; mend any that is wrong, in a file for --dictionary");
            }

            foreach (string line in lines.Take(most))
            {
                Error.WriteLine(Printable.Of(line));
            }

            if (lines.Count > most)
            {
                Error.WriteLine($"# and {lines.Count - most} more, which earshot-model compile shows");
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
            Report($"{Printable.Of(ExplainWrongCall(call))}; see {Program}{command} --help");
            return ExitCode.WrongCall;
        }

        try
        {
            int exitCode = call.Invoke(new InvocationConfiguration
            {
                Output = Output,
                Error = Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
            if (call.Action is HelpAction)
            {
                PrintExamples(call.CommandResult.Command);
            }

            return exitCode;
        }
        catch (OutputClosedException)
        {
            return ExitCode.Done;
        }
        catch (Exception fault) when (fault is InputException or IOException)
        {
            Report(fault.Message);
            return ExitCode.BadInput;
        }
    }

    /// <summary>All those of a command, or the first of each command of the program.</summary>
    private void PrintExamples(Command command)
    {
        Output.WriteLine("Examples:");
        foreach (string example in command is CommandWithExamples one
            ? one.Examples
            : command.Subcommands.Select(each => ((CommandWithExamples)each).Examples[0]))
        {
            Output.WriteLine($"  {Program} {example}");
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
            [['-', _, ..] stray, ..] => OptionKinds.ExplainUnknown(stray, command),
            [string word, ..] when command.Subcommands.Select(known => known.Name).ToArray() is [_, ..] names =>
                $"there is no command {word} ({Spelling.Advise(word, names)})",
            _ => call.Errors[0].Message.ReplaceLineEndings(" ").TrimEnd('.'),
        };
    }

    private static Stream OpenStandardInput() => LinuxFiles.WasClosed(descriptor: 0)
        ? throw new IOException("it is closed; check the redirection")
        : Console.OpenStandardInput();

    // UTF-8 and line feeds whatever the locale, and each line at once.
    private static StreamWriter Writer(Stream stream) => new(stream) { AutoFlush = true, NewLine = "\n" };
}
