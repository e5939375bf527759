using System.IO.Compression;
using System.IO.Enumeration;
using System.Text.Json;

namespace Earshot.Tests.Published;

/// <summary>What the NuGet packages hold, and what they ask for.</summary>
public sealed class ContentsTests
{
    [Theory]
    [InlineData("Earshot.Core", "T:Earshot.Recognizer")]
    [InlineData("Earshot.Audio", "T:Earshot.Audio.AudioReader")]
    [InlineData("Earshot.Grammars", "T:Earshot.Grammar")]
    public void A_library_comes_with_its_documentation_and_symbols(string name, string type)
    {
        Assert.Contains(type, Read(name, $"lib/net10.0/{name}.xml"), StringComparison.Ordinal);
        string symbols = Read(name, $"lib/net10.0/{name}.pdb", "snupkg");
        Assert.StartsWith("BSJB", symbols, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Earshot.Audio")]
    [InlineData("Earshot.Grammars")]
    public void A_library_takes_only_the_Core_whose_internals_it_was_built_with(string name) => Assert.Contains(
        $"id=\"Earshot.Core\" version=\"[{Stranger.Version}]\"",
        Read(name, $"{name}.nuspec"),
        StringComparison.Ordinal);

    [Theory]
    [InlineData("Earshot.Core")]
    [InlineData("Earshot.Audio")]
    [InlineData("Earshot.Grammars")]
    [InlineData("earshot")]
    [InlineData("earshot-model")]
    public void A_package_has_the_licence_and_the_notices(string name)
    {
        Assert.Equal(File.ReadAllText(Repository.PathOf("LICENSE")), Read(name, "LICENSE"));
        Assert.Equal(File.ReadAllText(Repository.PathOf("NOTICES.md")), Read(name, "NOTICES.md"));
    }

    [Theory]
    [InlineData("earshot")]
    [InlineData("earshot-model")]
    public void A_tool_runs_on_any_patch_of_the_runtime(string name) => Assert.Equal(
        "10.0.0",
        JsonElement.Parse(Read(name, $"tools/net10.0/any/{name}.runtimeconfig.json"))
            .GetProperty("runtimeOptions").GetProperty("framework").GetProperty("version").GetString());

    [Theory]
    [InlineData("earshot")]
    [InlineData("earshot-model")]
    public void The_notices_name_every_package_in_a_tool(string name)
    {
        string[] credited =
        [
            .. from row in Read(name, "NOTICES.md").Split('\n')
               where row.StartsWith("| `", StringComparison.Ordinal)
               from pattern in row.Split('|')[1].Split(',')
               select pattern.Trim(' ', '`'),
        ];
        string[] held =
        [
            .. from library in JsonElement.Parse(Read(name, $"tools/net10.0/any/{name}.deps.json"))
                   .GetProperty("libraries").EnumerateObject()
               where library.Value.GetProperty("type").GetString() == "package"
               select library.Name.Split('/')[0],
        ];

        Assert.Contains("NAudio.Core", held);
        Assert.All(held, package =>
            Assert.Contains(credited, pattern => FileSystemName.MatchesSimpleExpression(pattern, package)));
    }

    private static string Read(string package, string file, string kind = "nupkg")
    {
        using ZipArchive archive =
            ZipFile.OpenRead(Path.Combine(Inputs.Packages, $"{package}.{Stranger.Version}.{kind}"));
        using var reader = new StreamReader(Assert.Single(archive.Entries, entry => entry.FullName == file).Open());
        return reader.ReadToEnd();
    }
}
