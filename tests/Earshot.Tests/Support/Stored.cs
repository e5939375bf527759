namespace Earshot.Tests.Support;

/// <summary>
/// Files as a user of each release stored them, with their results. They are never changed. The "speech" in them is
/// buzzes, three to a word, and the phone model has one phone for each buzz.
/// </summary>
internal static class Stored
{
    /// <summary>The master of a small network of those buzzes.</summary>
    public static string Network => PathOf("network.master", release: "1.1");

    public static string PathOf(string name, string release = "1.0") =>
        Repository.PathOf($"tests/Earshot.Tests/Compatibility/{release}/{name}");

    public static byte[] Bytes(string name) => File.ReadAllBytes(PathOf(name));

    public static string Text(string name) => File.ReadAllText(PathOf(name));

    /// <summary>The call that compiles a grammar of the stored words.</summary>
    public static string[] Compile(string grammar, string model, string? dictionary = null, string? acoustic = null) =>
        [
            "compile", grammar, "--acoustic", acoustic ?? PathOf("phones"),
            "--dictionary", dictionary ?? PathOf("house.dict"), "--out", model,
        ];
}
