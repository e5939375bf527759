using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Host.Commands;

namespace Earshot.Host;

internal static class Program
{
    internal static int Run(Terminal terminal, string[] arguments) => terminal.Run(
        new RootCommand("Offline voice commands that keep working in noise.")
        {
            new RecognizeCommand(terminal),
            new ListenCommand(terminal, new Hardware()),
            new TryCommand(terminal),
            new DevicesCommand(terminal),
        },
        arguments);

    private static int Main(string[] arguments) => Run(Terminal.OfProcess("earshot"), arguments);
}
