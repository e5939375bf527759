using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Host.Commands;

namespace Earshot.Host;

internal static class Program
{
    private static readonly string[] CommandNames = ["recognize", "listen", "serve", "try", "devices", "bench"];

    internal static int Run(Terminal terminal, string[] arguments)
    {
        var runs = new FileRuns(arguments);

        // The parser's help and version options load its texts by reflection, which a plain run should not wait for.
        if (arguments is [string name, ..]
            && !Array.Exists(arguments, MayAskForHelp)
            && Create(name, terminal, runs) is Command command)
        {
            string[] tokens = command is RecognizeCommand ? runs.Fold() : arguments;
            return terminal.Run(new Command(terminal.Program) { command }, tokens);
        }

        return terminal.Run(CreateRoot(terminal, runs), arguments);
    }

    internal static RootCommand CreateRoot(Terminal terminal, FileRuns runs)
    {
        var root = new RootCommand("Offline voice commands that keep working in noise.");
        Array.ForEach(CommandNames, known => root.Add(Create(known, terminal, runs)!));
        return root;
    }

    private static Command? Create(string name, Terminal terminal, FileRuns runs) => name switch
    {
        "recognize" => new RecognizeCommand(terminal, runs),
        "listen" => new ListenCommand(terminal, new Hardware()),
        "serve" => new ServeCommand(terminal, new Hardware()),
        "try" => new TryCommand(terminal),
        "devices" => new DevicesCommand(terminal),
        "bench" => new BenchCommand(terminal),
        _ => null,
    };

    private static bool MayAskForHelp(string argument) =>
        argument is ['-', 'h' or '?', ..] or ['-', '-', 'h', ..] or "/h" or "/?";

    private static int Main(string[] arguments)
    {
        ProgramImage.Release();
        return Terminal.RunProcess("earshot", terminal => Run(terminal, arguments));
    }
}
