using Earshot.FixedPoint;
using Earshot.Tools.Adaptation.Segments;
using MathNet.Numerics;

namespace Earshot.Tools.Adaptation;

/// <summary>
/// Recalibration of a confidence that rests on a phone loop, which shares the acoustic model that was adapted. The
/// segments hold no other speech to calibrate on.
/// </summary>
internal static class ConfidenceShift
{
    /// <summary>In log odds. MMI makes fewer mistakes, but fits the right words no better than the loop.</summary>
    private const double Transcribed = 0.4;

    /// <summary>The likelihood that guesses bring makes other speech fit the words better too.</summary>
    private const double Guessed = -0.3;

    /// <summary>This many segments call for half of the shift.</summary>
    private const int HalfwaySegments = 60;

    /// <summary>More take longer, and measure the shift more exactly.</summary>
    private const int MostImpostors = 80;

    /// <summary>Only the most credible impostors are near a threshold.</summary>
    private const double CredibleShare = 0.25;

    /// <summary>
    /// They have the very voices and noises that were learned, and so rise more than other speech does.
    /// </summary>
    private const double ImpostorWeight = 0.65;

    /// <summary>
    /// In log odds: 12%. Up to here impostors are far from any threshold, as they mostly stay from long phrases.
    /// </summary>
    private const double HarmlessOdds = -2;

    /// <summary>After MAP of Gaussians, by shifts that were measured once for all models.</summary>
    public static Model AfterMap(Model model, Segment[] segments)
    {
        Segment[] worded = Array.FindAll(segments, segment => segment.HasWords);
        return model.Confidence.States is [] ? model : Shift(
            model,
            worded.Sum(segment => segment.IsGuessed ? Guessed : Transcribed) / (worded.Length + HalfwaySegments));
    }

    /// <summary>
    /// A network that hears only commands learns to expect them. The segments played backwards stand in for other
    /// speech in the same place, and the shift takes off what they gained in credibility.
    /// </summary>
    public static Model ByImpostors(Model before, Model after, Segment[] segments)
    {
        short[][] impostors = [.. segments.Take(MostImpostors).Select(own => own.Samples.Reverse().ToArray())];
        double OddsOf(Model model) => Shards
            .Map(impostors, () => new ClipDecoder(model), (decoder, own) => decoder.Decode(own)?.Confidence ?? 0)
            .OrderDescending()
            .Take((int)Math.Ceiling(CredibleShare * impostors.Length))
            .Average(confidence => SpecialFunctions.Logit(Math.Clamp(confidence, 1e-4, 1 - 1e-4)));

        return Shift(after, ImpostorWeight * Math.Min(Math.Max(OddsOf(before), HarmlessOdds) - OddsOf(after), 0));
    }

    private static Model Shift(Model model, double shift) =>
        model.With(confidence: model.Confidence.Shift((int)Math.Round(shift * Fixed.OneQ8)));
}
