using Earshot.Tools.Masters;

namespace Earshot.Tests.Support;

/// <summary>
/// Three buzzing "words" that differ in how their resonance moves, and a small model trained on them once.
/// </summary>
public sealed class ToyCorpus : IDisposable
{
    /// <summary>No command, but it starts like "rise". It is in <c>train-other</c> and <c>test-other</c>.</summary>
    public const string NearMiss = "rice";

    private const int Rate = Signals.Rate;

    private static readonly Dictionary<string, double[]> Resonances = new()
    {
        ["rise"] = [500, 1200, 2400],
        ["fall"] = [2400, 1200, 500],
        ["bücke"] = [1800, 450, 1800],
        [NearMiss] = [500, 1200, 1900],
    };

    private readonly Scratch _scratch = new();

    public ToyCorpus()
    {
        var random = new Random(1);
        foreach (string word in Resonances.Keys)
        {
            string kind = word == NearMiss ? "-other" : "";
            for (int take = 0; take < 12; take++)
            {
                _scratch.Write($"train{kind}/{word}/{take}.wav", Say(word, random));
                _scratch.Write($"test{kind}/{word}/{take}.wav", Say(word, random));
            }
        }

        _scratch.Write("noise/hiss.wav", Signals.Noise(3 * Rate, 1000, seed: 1));
        _scratch.Write(
            "rooms/hall.wav",
            Signals.Make(2000, i => i == 30 ? 20000 : 500 * random.Gaussian() * Math.Exp(-i / 400.0)));
        Call.Tool([.. TrainArguments, "--out", this["toy.earshot"], "--master", this["toy.master"]]).Succeeded();
    }

    public string[] TrainArguments =>
        [
            "train",
            this["train"],
            "--noise",
            this["noise"],
            "--rooms",
            this["rooms"],
            "--states",
            "6",
            "--gaussians",
            "2",
            "--epochs",
            "10",
        ];

    internal GmmMaster Master => (GmmMaster)MasterFile.Read(this["toy.master"]);

    public string this[string name] => _scratch[name];

    /// <summary>The words with short gaps between them, in a quiet room.</summary>
    public static short[] Say(string text, Random random)
    {
        IEnumerable<double> samples = new double[Rate / 5];
        foreach (string word in text.Split(' '))
        {
            samples = samples.Concat(Buzz(Resonances[word], random)).Concat(new double[Rate / 10]);
        }

        double[] all = [.. samples, .. new double[Rate / 10]];
        return Signals.Make(all.Length, i => all[i] + 10 * random.Gaussian());
    }

    /// <summary>Writes three takes of each text, and returns the folder that holds them.</summary>
    internal static string Record(Scratch scratch, Random random, params string[] texts)
    {
        foreach ((int number, string text) in texts.SelectMany(text => Enumerable.Repeat(text, 3)).Index())
        {
            scratch.Write($"takes/{text}/{number % 3}.wav", Say(text, random));
        }

        return scratch["takes"];
    }

    public static List<Recognition> Hear(string text, Random random, Model model) =>
        Stages.Recognize(Say(text, random), model: model);

    public void Dispose() => _scratch.Dispose();

    private static double[] Buzz(double[] resonances, Random random)
    {
        double[] samples = new double[random.Next(Rate / 4, Rate / 2)];
        int period = random.Next(70, 150);
        double size = 0.9 + 0.2 * random.NextDouble();
        for (int i = 2; i < samples.Length; i++)
        {
            double place = 2.0 * i / samples.Length;
            double hertz = size * double.Lerp(resonances[(int)place], resonances[(int)place + 1], place % 1);
            samples[i] = (i % period == 0 ? 2000 : 0) + 1.94 * Math.Cos(Math.Tau * hertz / Rate) * samples[i - 1]
                - 0.9409 * samples[i - 2];
        }

        return samples;
    }
}

[CollectionDefinition(nameof(ToyCorpus))]
public sealed class ToyCorpusUsers : ICollectionFixture<ToyCorpus>;
