namespace Earshot.Tests.Unit.Core.Confidence;

/// <summary>The built-in model at its own threshold. These sounds are made here, not as in training.</summary>
public class ConfidenceTests
{
    private const int Rate = Signals.Rate;

    private static readonly Dictionary<string, Func<double, Random, double>> Sounds = new()
    {
        ["breath"] = (t, random) => random.Gaussian() * Math.Pow(Math.Sin(Math.PI * Math.Min(t / 0.5, 1)), 2) / 3,
        ["knock"] = (t, _) => Math.Exp(-t * 35) * (Math.Sin(Math.Tau * 170 * t) + Math.Sin(Math.Tau * 730 * t)) / 2,
        ["knocks"] = (t, random) => Math.Exp(-(t % 0.2) * 60) * (Math.Sin(Math.Tau * 410 * t) + random.Gaussian()) / 3,
        ["click"] = (t, _) => t == 0 ? 1 : 0,
        ["indicator"] = (t, random) => t % 0.35 < 0.004 ? random.Gaussian() / 2 : 0,
        ["beep"] = (t, _) => t < 0.3 ? Math.Sin(Math.Tau * 1000 * t) : 0,
        ["buzzer"] = (t, _) => t < 0.4 ? 2 * (t * 440 % 1) - 1 : 0,
        ["dial tone"] = (t, _) => t < 0.2 ? (Math.Sin(Math.Tau * 697 * t) + Math.Sin(Math.Tau * 1336 * t)) / 2 : 0,
        ["room tone"] = (_, random) => random.Gaussian() / 30,
    };

    public static TheoryData<string> SoundNames => [.. Sounds.Keys];

    [Theory]
    [MemberData(nameof(SoundNames))]
    public void A_sound_that_is_not_speech_gives_no_command(string name)
    {
        var random = new Random(1);
        int utteranceCount = 0;
        foreach ((double peak, double hiss) in new[] { (300.0, 0.0), (3000, 3), (30000, 30), (60000, 300) })
        {
            short[] samples = Signals.Make(3 * Rate, i =>
                hiss * random.Gaussian() + (i / Rate == 1 ? peak * Sounds[name]((double)i / Rate - 1, random) : 0));
            utteranceCount += Stages.Recognize(samples, new() { Threshold = 0 }, Inputs.Gaussians).Count;

            Assert.Empty(Stages.Recognize(samples, model: Inputs.Gaussians));
            Assert.Empty(Stages.Recognize(samples));
            Assert.Empty(Stages.Recognize(samples, new RecognizerOptions { SingleUtterance = true }));
        }

        Assert.NotEqual(0, utteranceCount);
    }

    [Fact]
    public void Commands_played_backwards_are_rejected()
    {
        short[] backwards = [.. Enumerable.Reverse(Inputs.Drive)];
        Assert.InRange(Stages.Recognize(backwards, new RecognizerOptions { Threshold = 0 }).Count, 8, 16);

        // "Up" is a vowel beside a faint burst, whichever way it is played.
        Assert.DoesNotContain(Stages.Recognize(backwards), heard => heard.Text != "up");
    }

    [Fact]
    public void A_command_is_as_credible_right_after_other_commands_as_alone()
    {
        short[] word = Inputs.DriveWord(1)[8000..20000];
        List<Recognition> heard = Stages.Recognize([.. Enumerable.Repeat(word, 6).SelectMany(samples => samples)]);

        Assert.Equal(Enumerable.Repeat("left", 6), heard.Texts());
        Assert.All(heard, each => Assert.Equal(heard[1].Confidence, each.Confidence, tolerance: 0.05));
    }

    [Fact]
    public void Each_utterance_is_either_recognized_or_rejected()
    {
        short[] samples = [.. Inputs.Drive, .. Enumerable.Reverse(Inputs.Drive)];
        var recognizer = new Recognizer(Model.BuiltIn, new RecognizerOptions { Threshold = 0.5 });
        List<(Recognition Heard, bool Accepted)> results = [];
        recognizer.Recognized += (_, heard) => results.Add((heard, true));
        recognizer.Rejected += (_, heard) => results.Add((heard, false));
        recognizer.Accept(samples);
        recognizer.Finish();

        Assert.Equal(
            Stages.Recognize(samples, new RecognizerOptions { Threshold = 0 })
                .Select(heard => (heard, heard.Confidence >= 0.5)),
            results);
        Assert.Equal([true, false], results.Select(result => result.Accepted).Distinct());
    }
}
