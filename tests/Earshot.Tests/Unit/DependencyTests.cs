using System.Text.RegularExpressions;

namespace Earshot.Tests.Unit;

public sealed partial class DependencyTests
{
    private const string Kind = "(?<kind>Gmm|Tied|Neural)(Mixture)?Model";

    [GeneratedRegex(@"^(using|namespace) (?<name>Earshot[\w.]*);", RegexOptions.Multiline)]
    private static partial Regex Directive { get; }

    /// <summary>A pattern, a cast or a type argument that names a kind of acoustic model.</summary>
    [GeneratedRegex(
        $@"\b(is|as|not|case) {Kind}\b|[(<]{Kind}[)>]|^\s+{Kind}( \w+| {{.*}})? =>",
        RegexOptions.Multiline)]
    private static partial Regex TypeTest { get; }

    private static IEnumerable<string> SourceFiles => "core firmware-host tools trainer".Split(' ')
        .SelectMany(project => Directory.GetFiles(Repository.PathOf(project), "*.cs", SearchOption.AllDirectories));

    [Fact]
    public void Only_its_own_folder_tests_or_casts_the_type_of_an_acoustic_model()
    {
        Assert.All(
            ["x is GmmModel { Spectra: null }", "(TiedMixtureModel)x", "x as GmmModel", "  GmmModel gmm => 1"],
            line => Assert.Matches(TypeTest, line));
        Assert.Empty(
            from file in SourceFiles
            from match in TypeTest.Matches(File.ReadAllText(file))
            where !file.Contains(Path.Combine("Acoustics", match.Groups["kind"].Value), StringComparison.Ordinal)
            select $"{file}: {match}");
    }

    /// <summary>
    /// Otherwise retraining it would change what <c>compile</c>, <c>bridge</c> and <c>train</c> make.
    /// </summary>
    [Fact]
    public void The_tool_takes_nothing_from_the_built_in_model() => Assert.DoesNotContain(
        Directory.GetFiles(Repository.PathOf("tools"), "*.cs", SearchOption.AllDirectories),
        file => File.ReadAllText(file).Contains($"{nameof(Model)}.{nameof(Model.BuiltIn)}", StringComparison.Ordinal));

    /// <summary>It goes by the directives, so it misses a folder's use of those above it, which needs none.</summary>
    [Fact]
    public void No_folders_depend_on_each_other_in_a_circle()
    {
        HashSet<(string User, string Used)> uses =
        [
            .. from file in SourceFiles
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
