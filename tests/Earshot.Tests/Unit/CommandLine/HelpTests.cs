using System.CommandLine;
using Earshot.CommandLine;

namespace Earshot.Tests.Unit.CommandLine;

public sealed class HelpTests
{
    private static readonly Terminal Unused = new("", () => Stream.Null, TextWriter.Null, TextWriter.Null);

    [Theory]
    [InlineData("earshot")]
    [InlineData("earshot-model")]
    public void Each_command_has_an_example_that_is_a_right_call(string program)
    {
        Command root = RootOf(program);
        string[] overview = Examples(program, "--help");

        Assert.Equal(root.Subcommands.Select(command => command.Name), overview.Select(line => line.Split(' ')[0]));
        Assert.All(root.Subcommands, command =>
        {
            string[] examples = Examples(program, command.Name, "--help");
            Assert.Contains(examples[0], overview);
            Assert.All(examples, example => Assert.Empty(root.Parse(example.Split(" <")[0]).Errors));
        });
    }

    [Theory]
    [InlineData("earshot")]
    [InlineData("earshot-model")]
    public void The_manual_lists_each_option_with_its_command(string program)
    {
        string[] rows = File.ReadAllLines(Repository.PathOf("docs/command-line.md"));
        Assert.All(RootOf(program).Subcommands, command =>
        {
            string row = Assert.Single(rows, row => row.StartsWith($"| [`{command.Name}", StringComparison.Ordinal));
            Assert.Equal(
                command.Options.Select(option => option.Name).Order(),
                row.Split('`').Where(part => part.StartsWith("--", StringComparison.Ordinal)).Order());
        });
    }

    private static RootCommand RootOf(string program) => program == "earshot"
        ? Earshot.Host.Program.CreateRoot(Unused, new([]))
        : Earshot.Tools.Program.CreateRoot(Unused);

    /// <summary>Without the program's name.</summary>
    private static string[] Examples(string program, params string[] arguments) =>
    [
        .. (program == "earshot" ? Call.Device(arguments) : Call.Tool(arguments)).Succeeded().OutputLines
            .SkipWhile(line => line != "Examples:").Skip(1)
            .Select(line => line.Split($"  {program} ")[1]),
    ];
}
