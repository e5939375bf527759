using Earshot.CommandLine;

namespace Earshot.Trainer.Tests;

/// <summary>A corpus in a language of four phones, each a buzz with one resonance, and a small network of it.</summary>
public sealed class ToyLanguage : IDisposable
{
    private const int Rate = Signals.Rate;

    private static readonly Dictionary<string, double> Resonances =
        new() { ["LO"] = 430, ["MID"] = 1200, ["HI"] = 2600, ["TOP"] = 4450 };

    /// <summary>The last is never recorded.</summary>
    private static readonly Dictionary<string, string> Words = new()
    {
        ["hello"] = "LO MID HI",
        ["lamp"] = "HI LO TOP",
        ["fan"] = "MID TOP LO",
        ["on"] = "TOP MID HI",
        ["off"] = "HI MID LO",
        ["tür"] = "LO TOP MID",
    };

    private readonly Scratch _scratch = new();

    public ToyLanguage()
    {
        (var random, string[] recorded) = (new Random(1), [.. Words.Keys.SkipLast(1)]);
        List<string> rows = ["path\ttext\tspeaker"];
        for (int clip = 0; clip < 120; clip++)
        {
            string text = string.Join(' ', random.GetItems(recorded, random.Next(1, 4)));
            _scratch.Write($"{clip}.wav", Say(text, random));
            rows.Add($"{clip}.wav\t{text}\tbuzzer{clip / 3}");
        }

        _scratch.Write("speech.tsv", string.Join('\n', rows));
        _scratch.Write("words.dict", string.Join('\n', Words.Select(word => $"{word.Key} {word.Value}")));
    }

    /// <summary>What the run into <c>toy.master</c> printed.</summary>
    public string Report => field ??= Succeed(Train("toy"));

    public string this[string name] => _scratch[name];

    public static short[] Say(string text, Random random)
    {
        (int period, double size) = (random.Next(70, 150), 0.93 + 0.14 * random.NextDouble());
        List<double> samples = [.. new double[Rate / 4]];
        foreach (string word in text.Split(' '))
        {
            foreach (string phone in Words[word].Split(' '))
            {
                double feedback = 1.94 * Math.Cos(Math.Tau * size * Resonances[phone] / Rate);
                for (int left = random.Next(Rate / 12, Rate / 6); left > 0; left--)
                {
                    samples.Add(
                        (samples.Count % period == 0 ? 2000 : 0) + feedback * samples[^1] - 0.9409 * samples[^2]);
                }
            }

            samples.AddRange(new double[Rate / 8]);
        }

        return Signals.Make(samples.Count + Rate / 8, i => samples.ElementAtOrDefault(i) + 10 * random.Gaussian());
    }

    /// <summary>Returns the output.</summary>
    public static string Succeed((int ExitCode, string Output, string Error) call)
    {
        Assert.True(call.ExitCode == 0, call.Error);
        return call.Output;
    }

    /// <summary>Runs into <c>NAME.master</c>, with the work in the folder <c>NAME</c>.</summary>
    public (int ExitCode, string Output, string Error) Train(
        string name,
        int steps = 200,
        string manifest = "speech.tsv",
        string dictionary = "words.dict",
        params string[] more) => Run(
        Program.Run,
        [
            "network", this[manifest], "--dictionary", this[dictionary],
            "--work", this[name], "--out", this[$"{name}.master"],
            "--steps", $"{steps}", "--batch", "1", "--width", "16", "--blocks", "2", "--states", "12", .. more,
        ]);

    public string Write(string name, string text) => _scratch.Write(name, text);

    public void Dispose() => _scratch.Dispose();

    internal static (int ExitCode, string Output, string Error) Run(
        Func<Terminal, string[], int> program, params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        int exitCode = program(new Terminal("earshot-trainer", () => Stream.Null, output, error), arguments);
        return (exitCode, output.ToString(), error.ToString());
    }
}
