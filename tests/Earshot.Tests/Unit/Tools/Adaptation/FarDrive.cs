using Earshot.Tools.Corpus;

namespace Earshot.Tests.Unit.Tools.Adaptation;

/// <summary>The sample recordings through a poor microphone, and a model that was adapted to it.</summary>
internal static class FarDrive
{
    private static readonly Lazy<byte[]> Corrected = new(() =>
    {
        using var scratch = new Scratch();
        Call.Tool("adapt", ModelPath, Write(scratch), "--method", "klfa", "--out", scratch["m"]).Succeeded();
        return File.ReadAllBytes(scratch["m"]);
    });

    /// <summary>The frozen Gaussians, so that retraining the built-in ones changes no word heard here.</summary>
    public static string ModelPath => Repository.PathOf("models/seed.earshot");

    /// <summary>That file, with an equaliser and corrections.</summary>
    public static byte[] CorrectedBytes => Corrected.Value;

    /// <summary>The <see cref="Compiled.CarPhrases"/>, without the wake phrase between them.</summary>
    public static short[] Phrases { get; } =
        [.. Recordings.Load(Compiled.CarPath).Where((_, i) => i / Signals.Rate is < 7 or >= 10)];

    public static short[] Hear(short[] samples, int seed)
    {
        short[] noise = Signals.Noise(samples.Length, 600, seed);
        return Signals.Make(samples.Length, i => (samples[i] + noise[i]) / 16.0).Tilt(-18);
    }

    /// <summary>Each word of the drive twice, with its close twin. Returns the manifest.</summary>
    public static string Write(Scratch scratch, bool isPaired = false)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 16).Select(i =>
        {
            scratch.Write($"takes/{i}.wav", Hear(Inputs.DriveWord(i % 8), seed: i));
            scratch.Write($"takes/close/{i}.wav", Inputs.DriveWord(i % 8)[500..]);
            return $"{i}.wav\t{Inputs.DriveWords[i % 8]}\t{(isPaired ? $"close/{i}.wav" : "")}\n";
        });
        return scratch.Write("takes/manifest.tsv", $"path\ttext\tclose\n{string.Concat(rows)}");
    }

    /// <summary>The sample phrases in one long recording. Returns the manifest.</summary>
    public static string WritePhrases(Scratch scratch)
    {
        scratch.Write("long.wav", Hear([.. Phrases, .. Phrases], seed: 1));
        string text = string.Join(' ', Compiled.CarPhrases);
        return scratch.Write("long.csv", $"path,text\nlong.wav,{text} {text}\n");
    }

    /// <summary>In other noise, the adapted model hears every phrase; over three draws, it has less doubt.</summary>
    public static Recognition[] AssertSurer(Model before, string adapted, short[] samples, string[] said)
    {
        var options = new RecognizerOptions { Threshold = 0 };
        List<Recognition>[] HeardBy(Model model) =>
            [.. Enumerable.Range(99, 3).Select(seed => Stages.Recognize(Hear(samples, seed), options, model))];
        double DoubtOf(List<Recognition> heard) =>
            said.Sum(text => 1 - (heard.Find(own => own.Text == text)?.Confidence ?? 0));

        List<Recognition>[] after = HeardBy(Model.Load(adapted));
        Assert.Equal(said, after[0].Texts());
        Assert.InRange(after.Sum(DoubtOf), 0, 0.9 * HeardBy(before).Sum(DoubtOf));
        return [.. after[0]];
    }
}
