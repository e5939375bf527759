using System.Collections.Concurrent;

namespace Earshot.Tests.Support;

/// <summary>Grammars compiled once as a user would: with the English network, or with Sphinx's model.</summary>
internal static class Compiled
{
    private static readonly ConcurrentDictionary<(string, bool), Lazy<byte[]>> Files = [];

    public static string CarGrammar { get; } = Repository.PathOf("samples/car.gram");

    public static string HouseGrammar { get; } = Repository.PathOf("tests/Earshot.Tests/Support/house.gram");

    public static string CarPath { get; } = Repository.PathOf("samples/car.wav");

    /// <summary>What samples/make-recordings.sh says there, as the grammar divides it.</summary>
    public static string[] CarPhrases { get; } =
        ["set the fan to three", "open the left window", "set the temperature to twenty one degrees"];

    public static byte[] BytesOf(string grammar, bool isSphinx = false)
    {
        string[] options = isSphinx ? ["--acoustic", Inputs.PhoneModel] : [];
        return Files.GetOrAdd((grammar, isSphinx), new Lazy<byte[]>(() =>
        {
            using var scratch = new Scratch();
            Call call = Call.Tool(["compile", grammar, "--out", scratch["model"], .. options]).Succeeded();

            // These two have words of under four sounds, and must be told so.
            bool isShort = !isSphinx && Path.GetFileName(grammar) is "commands.gram" or "digits.gram";
            Assert.Equal(isShort ? 1 : 0, call.ErrorLines.Length);
            Assert.All(call.ErrorLines, line => Assert.Contains("too short", line, StringComparison.Ordinal));
            return File.ReadAllBytes(scratch["model"]);
        })).Value;
    }

    public static Model Of(string grammar, bool isSphinx = false) =>
        Model.Load(new MemoryStream(BytesOf(grammar, isSphinx)));
}
