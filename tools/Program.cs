using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Tools.Commands;

namespace Earshot.Tools;

internal static class Program
{
    internal static int Run(Terminal terminal, string[] arguments) => terminal.Run(CreateRoot(terminal), arguments);

    internal static RootCommand CreateRoot(Terminal terminal) =>
        new("Compiles, trains, quantises, adapts, evaluates, explains and inspects Earshot models.")
        {
            new CompileCommand(terminal),
            new TrainCommand(terminal),
            new QuantizeCommand(terminal),
            new AdaptCommand(terminal),
            new EvaluateCommand(terminal),
            new ExplainCommand(terminal),
            new InspectCommand(terminal),
            new BridgeCommand(terminal),
        };

    private static int Main(string[] arguments) =>
        Terminal.RunProcess("earshot-model", terminal => Run(terminal, arguments));
}
