using Earshot.Features;
using Earshot.Noise;
using Earshot.Noise.Estimators;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Tests.Corpus;

/// <summary>How the default estimate of real noise meets steps and talk. Each test prints its figures.</summary>
public class NoiseTests
{
    private const int Rate = Signals.Rate;
    private const int Margin = NoisyFrameStream.MarginFrames;
    private const int TrialCount = 20;

    /// <summary>A street or a crowd now and then changes by itself as much as speech does.</summary>
    [Theory]
    [InlineData("car", 15, 0)]
    [InlineData("car", -15, 0)]
    [InlineData("white", 15, 0)]
    [InlineData("white", -15, 0)]
    [InlineData("street", 15, 2)]
    [InlineData("street", -15, 0)]
    [InlineData("babble", 15, 2)]
    [InlineData("babble", -15, 0)]
    public void A_step_is_followed_within_3_dB_in_a_second_and_sets_off_no_command(
        string name, double decibels, int late)
    {
        float[] recording = Noise(name);
        var errors = new List<double>();
        for (int trial = 0; trial < TrialCount; trial++)
        {
            float[] noise = NoiseSource.Cut(recording, 6 * Rate, new Random(trial));
            int step = 3 * Rate + 77 * trial;
            double gain = 500 / Math.Sqrt(noise.Average(sample => sample * sample));
            short[] samples =
                Signals.Make(noise.Length, i =>
                    gain * noise[i] * Waveform.Amplitude(i < step ? -decibels / 2 : decibels / 2));

            // The last frame that has ended by then.
            int frame = (step + Rate - Frames.Length) / Frames.Hop;
            double[] truth = Mean(Stages.BandsQ8(samples), frame);
            errors.Add(Decibels(Stages.UtteranceOf(samples), frame, truth).Average(Math.Abs));
            Assert.Empty(Stages.Recognize(samples));
        }

        Print($"step of {decibels} dB in {name}", errors);
        Assert.InRange(errors.Count(error => error > 3), 0, late);
    }

    [Theory]
    [InlineData("car", 20, true)]
    [InlineData("car", 10, true)]
    [InlineData("white", 20, true)]
    [InlineData("white", 10, true)]
    [InlineData("street", 10, false)]
    [InlineData("babble", 10, false)]
    public void Ten_seconds_of_talk_do_not_drag_the_estimate_up_by_3_dB(string name, double snr, bool isSteady)
    {
        float[] recording = Noise(name);
        List<double[]> running = [], refined = [];
        Clip[] clips = Loaded.Clips(Path.Combine(Inputs.TestSplit, "sentences.tsv"));
        foreach ((int trial, Clip clip) in clips.Where(own => own.Samples.Length >= 10 * Rate).Take(TrialCount).Index())
        {
            // The clip's own room tone is a part of the noise.
            float[] speech = Waveform.FromPcm(clip.Samples);
            float[] noise = NoiseSource.Cut(recording, 13 * Rate, new Random(trial));
            float[] tone = Waveform.PadWithRoomTone(speech, noise.Length, 0);
            float[] talk = Waveform.PadWithRoomTone(speech, 2 * Rate, 0);
            float gain = new SnrMeter().NoiseGain(speech, noise, snr);
            short[] Mix(Func<int, float> own) => Signals.Make(noise.Length, i => 3000 * (gain * noise[i] + own(i)));
            Utterance alone = Stages.UtteranceOf(Mix(i => tone[i]));
            Utterance spoken = Stages.UtteranceOf(Mix(i => i < 12 * Rate ? talk[i] : tone[i]));
            double[] Drag() =>
            [
                .. Enumerable.Range(200, 1000).Select(frame =>
                    Decibels(spoken, frame, Stages.FromQ8(alone[Margin + frame].NoiseMeanQ8)).Average()),
            ];

            running.Add(Drag());
            Array.ForEach([alone, spoken], own => new GatedEstimator(Model.BuiltIn.FrontEnd.Math).Estimate(own, []));
            refined.Add(Drag());
        }

        // Where the noise itself falls, talk hides that for a moment, however little it drags.
        Print($"talk at {snr} dB in {name}, running, average", [.. running.Select(drag => drag.Average())]);
        Print($"talk at {snr} dB in {name}, running, peak", [.. running.Select(drag => drag.Max())]);
        Print($"talk at {snr} dB in {name}, both ways, peak", [.. refined.Select(drag => drag.Max())]);
        Assert.All(running.Concat(refined), drag => Assert.InRange(drag.Average(), -3, 3));
        Assert.True(!isSteady || refined.All(drag => drag.Max() <= 3));
    }

    private static float[] Noise(string name) => Waveform.FromPcm(name == "white"
        ? Signals.Noise(60 * Rate, 3000, seed: 1)
        : Recordings.Load(Path.Combine(Inputs.TestSplit, "noise", $"{name}.wav")));

    /// <summary>Over the second around a frame.</summary>
    private static double[] Mean(short[][] bandsQ8, int frame) =>
        Reference.Bands.Each(band => bandsQ8[(frame - 50)..(frame + 50)].Average(own => own[band]) / 256);

    private static IEnumerable<double> Decibels(Utterance utterance, int frame, double[] truth) =>
        Stages.FromQ8(utterance[Margin + frame].NoiseMeanQ8)
            .Zip(truth, (own, other) => Errors.DecibelsPerNat * (own - other));

    private static void Print(string what, List<double> decibels) => TestContext.Current.TestOutputHelper?.WriteLine(
        $"{what}: mean {decibels.Average():F1} dB, worst {decibels.Max():F1} dB, "
        + $"{decibels.Count(error => error > 3)} of {decibels.Count} over 3 dB");
}
