using System.Text.RegularExpressions;

namespace Earshot.Tests.Unit;

public sealed partial class DependencyTests
{
    [GeneratedRegex(@"^(using|namespace) (?<name>Earshot[\w.]*);", RegexOptions.Multiline)]
    private static partial Regex Directive { get; }

    /// <summary>It goes by the directives, so it misses a folder's use of those above it, which needs none.</summary>
    [Fact]
    public void No_folders_depend_on_each_other_in_a_circle()
    {
        HashSet<(string User, string Used)> uses =
        [
            .. from project in "core firmware-host tools".Split(' ')
               from file in Directory.GetFiles(Repository.PathOf(project), "*.cs", SearchOption.AllDirectories)
               let text = File.ReadAllText(file)
               let names = Directive.Matches(text).Select(match => match.Groups["name"].Value).ToArray()
               from used in names.SkipLast(1)
               select (names[^1], used),
        ];
        Assert.InRange(uses.Count, 100, 1000);

        // What is left once every folder that uses no other has been taken away, over and over, lies on a circle.
        while (uses.Where(use => !uses.Any(next => next.User == use.Used)).ToArray() is [_, ..] ends)
        {
            uses.ExceptWith(ends);
        }

        Assert.Empty(uses);
    }
}
