using System.Collections.Concurrent;
using System.Numerics.Tensors;
using Earshot.Tools;
using Earshot.Tools.Adaptation;
using Earshot.Tools.Adaptation.Segments;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using NAudio.Dsp;

namespace Earshot.Tests.Corpus;

/// <summary>Real commands in a car, through a dull microphone: some speakers to adapt on, and others to test.</summary>
internal static class DullCar
{
    private static readonly Lazy<Clip[]> Commands =
        new(() => [.. Record("commands").OrderBy(clip => clip.Row.Speaker, StringComparer.Ordinal)]);

    private static readonly Lazy<Clip[]> OtherWords = new(() => [.. Record("words")]);

    private static readonly ConcurrentDictionary<bool, Lazy<(Verdict[], Verdict[])>> Mapped = [];

    public static Model SphinxModel => Compiled.Of(Inputs.YardstickGrammar("commands"), isSphinx: true);

    /// <summary>The Sphinx model's results after MAP, without the shift of its confidence and with it.</summary>
    public static (Verdict[] Plain, Verdict[] Shifted) AfterMap(bool hasText) => Mapped.GetOrAdd(hasText, _ => new(() =>
    {
        Model model = SphinxModel;
        Model adapted = AdaptationMethod.All.Single(method => method.Name == "map")
            .Learn(new Adapter(model, Segments(model, hasText), new NoProgress()));
        return (Test(adapted.With(confidence: model.Confidence)), Test(adapted));
    })).Value;

    public static int Errors(Verdict[] verdicts) => verdicts.Count(own => own is { IsCommand: true, IsRight: false });

    /// <summary>Three minutes of commands, labelled by their text or by the model.</summary>
    public static Segment[] Segments(Model model, bool hasText)
    {
        (Clip, short[]?) Given(Clip clip) => (hasText ? clip : clip with { Row = clip.Row with { Words = [] } }, null);
        return SegmentLabeller.Label(model, [.. Commands.Value[..180].Select(Given)], Assert.Fail, new NoProgress());
    }

    /// <summary>The results on the other speakers' commands, and on words that are no commands.</summary>
    public static Verdict[] Test(Model model) => Shards.Map(
        [.. Commands.Value[200..], .. OtherWords.Value],
        () => new ClipDecoder(model),
        (decoder, clip) =>
        {
            ClipResult? heard = decoder.Decode(clip.Samples);
            bool isRight = heard is not null && model.Grammar.TextOf(heard.Words) == clip.Row.Text;
            return new Verdict(model.Grammar.HasWord(clip.Row.Text), isRight, heard?.Confidence ?? 0);
        });

    /// <summary>The expected calibration error, over five bins of confidence.</summary>
    public static double CalibrationError(Verdict[] verdicts) => verdicts.GroupBy(own => (int)(own.Confidence * 5))
        .Sum(bin => Math.Abs(bin.Sum(own => own.Confidence - (own.IsRight ? 1 : 0)))) / verdicts.Length;

    private static IEnumerable<Clip> Record(string set)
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

    internal readonly record struct Verdict(bool IsCommand, bool IsRight, double Confidence);
}
