using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Trainer.Commands;

namespace Earshot.Trainer;

internal static class Program
{
    internal static int Run(Terminal terminal, string[] arguments) => terminal.Run(
        new RootCommand("Trains the models of a language that earshot-model compiles grammars with.")
        {
            new NetworkCommand(terminal),
            new PronunciationsCommand(terminal),
        },
        arguments);

    private static int Main(string[] arguments) =>
        Terminal.RunProcess("earshot-trainer", terminal => Run(terminal, arguments));
}
