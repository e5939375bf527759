using System.Numerics.Tensors;
using Earshot.Tools.Adaptation;
using Earshot.Tools.Adaptation.Lessons;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using NAudio.Dsp;

namespace Earshot.Tests.Corpus;

/// <summary>Real commands in a car, through a dull microphone: some speakers to adapt on, and others to test.</summary>
public class AdaptationTests
{
    [Theory]
    [InlineData(false, "klfa", false)]
    [InlineData(true, "map", true)]
    public void Three_minutes_remove_errors_and_leave_the_confidence_true(bool isCompiled, string method, bool hasText)
    {
        Model model = isCompiled ? Compiled.Of(Inputs.YardstickGrammar("commands")) : Model.BuiltIn;
        Clip[] clips = [.. InTheCar("commands").OrderBy(clip => clip.Row.Labels["speaker"], StringComparer.Ordinal)];
        (Clip, short[]?) Given(Clip clip) => (hasText ? clip : clip with { Row = clip.Row with { Words = [] } }, null);
        Lesson[] lessons = LessonPlanner.Plan(model, [.. clips[..180].Select(Given)], Assert.Fail, new NoProgress());
        Model adapted =
            AdaptationMethod.All.Single(own => own.Name == method).Learn(new(model, lessons, new NoProgress()));

        Clip[] tests = [.. clips[200..], .. InTheCar("words")];
        (bool IsRight, double Confidence)[] HeardBy(Model own) => Earshot.Tools.Shards.Map(
            tests,
            () => new Hearer(own),
            (hearer, clip) => hearer.Hear(clip.Samples) is Heard heard
                ? (own.Grammar.TextOf(heard.Words) == clip.Row.Words[0], heard.Confidence)
                : (false, 0));
        int ErrorsOf((bool IsRight, double)[] all) => all.Take(clips.Length - 200).Count(heard => !heard.IsRight);

        (bool IsRight, double Confidence)[] before = HeardBy(model), after = HeardBy(adapted);
        double miscalibration = after.GroupBy(heard => (int)(heard.Confidence * 5))
            .Sum(bin => Math.Abs(bin.Sum(heard => heard.Confidence - (heard.IsRight ? 1 : 0)))) / after.Length;
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"errors {ErrorsOf(before)} before, {ErrorsOf(after)} after; calibration error {miscalibration:P1}");
        Assert.InRange(ErrorsOf(after), 0, 0.85 * ErrorsOf(before));
        Assert.InRange(miscalibration, 0, 0.06);
    }

    private static IEnumerable<Clip> InTheCar(string set)
    {
        float[] road = Waveform.FromPcm(Recordings.Load(Path.Combine(Inputs.TestSplit, "noise/car.wav")));
        (var random, var meter) = (new Random(1), new SnrMeter());
        return Loaded.Clips(Path.Combine(Inputs.TestSplit, $"{set}.tsv")).Select(clip =>
        {
            float[] speech =
                Waveform.PadWithRoomTone(Waveform.FromPcm(clip.Samples), Signals.Rate / 2, Signals.Rate / 4);
            float[] noise = NoiseSource.Cut(road, speech.Length, random);
            TensorPrimitives.MultiplyAdd(noise, meter.NoiseGain(speech, noise, 10), speech, speech);
            BiQuadFilter.PeakingEQ(Signals.Rate, 700, 1, 18).Transform(speech, speech);
            BiQuadFilter.LowPassFilter(Signals.Rate, 2500, 0.7f).Transform(speech, speech);
            return clip with { Samples = Waveform.ToPcm(speech, 0.3f / Math.Max(Waveform.Peak(speech), 1e-6f)) };
        });
    }
}
