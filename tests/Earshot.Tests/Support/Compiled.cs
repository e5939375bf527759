using System.Collections.Concurrent;

namespace Earshot.Tests.Support;

/// <summary>Grammars compiled once with the US English phone model, as a user would.</summary>
internal static class Compiled
{
    private static readonly ConcurrentDictionary<string, byte[]> Files = [];

    public static string CarGrammar { get; } = Repository.PathOf("samples/car.gram");

    public static string CarPath { get; } = Repository.PathOf("samples/car.wav");

    /// <summary>What samples/make-recordings.sh says there, as the grammar divides it.</summary>
    public static string[] CarPhrases { get; } =
        ["set the fan to three", "open the left window", "set the temperature to twenty one degrees"];

    public static byte[] BytesOf(string grammar)
    {
        _ = Inputs.PhoneModel;
        return Files.GetOrAdd(grammar, _ =>
        {
            using var scratch = new Scratch();
            Assert.Empty(Call.Tool("compile", grammar, "--out", scratch["model"]).Succeeded().Error);
            return File.ReadAllBytes(scratch["model"]);
        });
    }

    public static Model Of(string grammar) => Model.Load(new MemoryStream(BytesOf(grammar)));
}
