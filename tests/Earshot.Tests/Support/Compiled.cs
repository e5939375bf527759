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

    /// <param name="warning">A part of the one warning that the grammar must get; null if it must get none.</param>
    public static byte[] BytesOf(string grammar, bool isSphinx = false, string? warning = null)
    {
        string[] options = isSphinx ? ["--acoustic", Inputs.PhoneModel] : [];
        return Files.GetOrAdd((grammar, isSphinx), new Lazy<byte[]>(() =>
        {
            using var scratch = new Scratch();
            Call call = Call.Tool(["compile", grammar, "--out", scratch["model"], .. options]).Succeeded();

            // These two have words of under four sounds.
            bool isShort = !isSphinx && Path.GetFileName(grammar) is "commands.gram" or "digits.gram";
            string? expected = isShort ? "too short" : warning;
            Assert.Equal(expected is null ? 0 : 1, call.ErrorLines.Length);
            Assert.Contains(expected ?? "", call.Error, StringComparison.Ordinal);
            return File.ReadAllBytes(scratch["model"]);
        })).Value;
    }

    public static Model Of(string grammar, bool isSphinx = false) =>
        Model.Load(new MemoryStream(BytesOf(grammar, isSphinx)));
}
