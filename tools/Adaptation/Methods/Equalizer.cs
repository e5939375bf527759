using System.Numerics.Tensors;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Segments;
using Earshot.Tools.Gmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>
/// Channel equalisation, in the gains of the mel bands. Every other method starts here, because this comes before the
/// compensator: its prior must know the speech to find the noise.
/// </summary>
internal static class Equalizer
{
    /// <summary>The bands are cleaned afresh for each, since the level and the noise move with the gains.</summary>
    private const int Rounds = 3;

    private const int Iterations = 4;
    private const int MostSegments = 200;

    /// <summary>In nats under the speech's level. Softer frames are mostly what the compensator made up.</summary>
    private const double LoudDepth = 2.5;

    /// <summary>The gains stay as they are with the weight of this many utterances, each with its own vowels.</summary>
    private const float PriorUtterances = 8;

    private const double DevelopmentSeconds = 200;

    /// <summary>All of the colour comes off. That is the best start for a method that goes on to learn.</summary>
    public static Model Adapt(Model model, Segment[] segments)
    {
        Segment[] some = [.. segments.Take(MostSegments)];
        float trust = some.Length / (some.Length + PriorUtterances);
        float[] colour = Array.ConvertAll(MeasureColour(model.FrontEnd, some), shift => trust * shift);
        return model.With(Apply(model.FrontEnd, colour));
    }

    /// <summary>
    /// A colour may happen to suit a model that learns nothing else. So the gains go all the way, half of it or
    /// nowhere, whichever does best on the transcripts. Guesses have no vote: they would side with their maker.
    /// </summary>
    public static Model Interpolate(
        Model model, Model equalized, Segment[] segments, double effort, IProgressDisplay progress)
    {
        IEnumerable<float> halfColour = model.FrontEnd.Mfcc.Mel.Bands.Zip(
            equalized.FrontEnd.Mfcc.Mel.Bands,
            (before, after) => (before.LogGainQ8 - after.LogGainQ8) / 2f / Fixed.OneQ8);
        var development = new DevelopmentSet([.. segments.Where(own => !own.IsGuessed)], effort * DevelopmentSeconds);
        return new[] { equalized, model.With(Apply(model.FrontEnd, [.. halfColour])), model }
            .MinBy(each => development.Evaluate(each, progress).Risk)!;
    }

    /// <summary>The shift of each band, in nats, that the frames likeliest have from the prior: found by EM.</summary>
    internal static float[] FindColour(float[][] frames, Mixtures prior)
    {
        float[] colour = new float[Frames.BandStride];
        for (int iteration = 0; iteration < Iterations && frames.Length > 0; iteration++)
        {
            var statistics = new MixtureStatistics(prior);
            Array.ForEach(frames, frame => statistics.Add(0, [.. frame.Zip(colour, (own, shift) => own - shift)], 1));
            for (int band = 0; band < Frames.BandCount; band++)
            {
                (float gradient, float curvature) = (0, 0);
                for (int k = 0, at = band; k < statistics.Counts.Length; k++, at += Frames.BandStride)
                {
                    gradient += statistics.Sums[at] * prior.Precisions[at];
                    curvature += statistics.Counts[k] * prior.Precisions[at] * prior.Precisions[at];
                }

                colour[band] += gradient / curvature;
            }
        }

        return colour;
    }

    private static float[] MeasureColour(FrontEnd frontEnd, Segment[] segments)
    {
        Mixtures prior = Dequantizer.Restore(frontEnd.Prior);
        float[] colour = new float[Frames.BandStride];
        for (int round = 0; round < Rounds; round++)
        {
            float[][][] frames = Shards.Map(
                segments,
                () => AdaptationExample.CreateExtractor(Apply(frontEnd, colour)),
                (extractor, own) => own.Frames(extractor)
                    .Select(frame => FeatureExtractor.ToNats(frame.BandsQ8))
                    .Where(IsLoud)
                    .ToArray());
            TensorPrimitives.Add<float>(colour, FindColour([.. frames.SelectMany(own => own)], prior), colour);
        }

        return colour;
    }

    private static bool IsLoud(float[] bands) =>
        bands.Skip(SpeechLevel.FirstVoiceBand).Take(SpeechLevel.VoiceBandCount).Sum(MathF.Exp) > Math.Exp(-LoudDepth);

    /// <summary>The floor moves with the gain, so that digital silence stays what it was.</summary>
    private static FrontEnd Apply(FrontEnd frontEnd, float[] colour)
    {
        MfccTables tables = frontEnd.Mfcc;
        float level = colour.Take(Frames.BandCount).Average();
        IEnumerable<MelBand> bands = tables.Mel.Bands.Zip(colour, (band, shift) =>
        {
            const int LimitQ8 = MelFilterbank.LogLimitQ8;
            int gainQ8 = Math.Clamp(band.LogGainQ8 - (int)MathF.Round((shift - level) * Fixed.OneQ8), -LimitQ8, 0);
            int floorQ8 = Math.Clamp(band.FloorQ8 + gainQ8 - band.LogGainQ8, -LimitQ8, LimitQ8);
            return band with { LogGainQ8 = (short)gainQ8, FloorQ8 = (short)floorQ8 };
        });
        var mel = new MelFilterbank([.. bands], tables.Mel.RootWeightsQ15);
        return frontEnd with { Mfcc = new MfccTables(tables.Window, tables.Fft, mel, tables.Dct) };
    }
}
