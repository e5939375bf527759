using Earshot.FixedPoint;

namespace Earshot.Trainer.Verification;

/// <summary>
/// The verifier's targets, with their weights. The episodes hold many of whatever has to be learned, and the weights
/// turn their shares into those of a device's day, which is what the probabilities are then true of. Higher ones trade
/// missed commands for fewer false ones.
/// </summary>
internal static class WeightedLabels
{
    /// <summary>No phone of a right word fits so much worse than the phone loop.</summary>
    public const int GlaringMisfitQ8 = 13 * Fixed.OneQ8 / 2;

    /// <summary>A false phrase in talk, where phrases are spotted and where they must stand alone.</summary>
    private const float SpottedTalkWeight = 1.1f, TalkWeight = 1;

    /// <summary>Both for a target grammar. With more, a short word is not heard beside another voice or word.</summary>
    private const float TargetTalkWeight = 0.5f;

    /// <summary>One of its short words in a crowd or in clatter, which fill more of a day than of episodes.</summary>
    private const float TargetNoSpeechWeight = 12;

    /// <summary>One in other speech that stands alone: in a single word, and in a phrase.</summary>
    private const float OtherWordWeight = 1, OtherPhraseWeight = 0.25f;

    /// <summary>Those two count more beside a target grammar, which has no near misses to teach the same.</summary>
    private const float TargetFactor = 1.6f;

    /// <summary>A false phrase in a tightly cut recording: who cuts out one word mostly means a command.</summary>
    private const float TightlyCutWeight = 0.15f;


    /// <summary>
    /// A phrase that was said, but as a part of more. With less, what runs on is taken for a filler; with more, a
    /// softer voice is taken for a run-on. Beyond a length it falls as the inverse square: talk has few long phrases.
    /// </summary>
    private const double RunOnWeight = 1.5, TargetRunOnWeight = 0.7, RunOnPhones = 11, LeastRunOnShare = 0.25;

    /// <summary>
    /// A near miss. Where every syllable can be heard, one that is missing must count; where noise or talk hides some,
    /// to insist on each would reject most right commands.
    /// </summary>
    private const double NoisyNearMissWeight = 0.08, ClearNearMissWeight = 0.6;

    /// <summary>In dB: where speech turns from noisy to clear, by its episode's SNR and by that of its peak.</summary>
    private const double NoisySnr = 20, ClearSnr = 32, NoisyPeakSnr = 34, ClearPeakSnr = 42;

    /// <summary>
    /// Those weights are for a phrase of so many phones, and go with the inverse cube of its length, within limits. A
    /// wake phrase has neighbours in everyday speech; who says all the rest of a long order seldom means another.
    /// </summary>
    private const double UsualPhones = 20, LeastBrevity = 0.06, MostBrevity = 8;

    /// <summary>
    /// A wrong word in a right phrase. Made-up grammars have more like-sounding choices than written ones.
    /// </summary>
    private const float WrongWordWeight = 0.1f;

    /// <summary>
    /// The least for a wrong word with a glaring misfit. It costs no right word, and without it such words weigh too
    /// little to be learned.
    /// </summary>
    private const float GlaringWeight = 2;

    /// <summary>That it was said, and that it was said as a command.</summary>
    public static (bool Holds, float Weight)[] OfPhrase(VerifierExample example) =>
    [
        Weigh(example, example.Labels.IsSaid, SpottedTalkWeight),
        Weigh(example, example.Labels.IsAddressed, TalkWeight),
    ];

    /// <summary>That each is right.</summary>
    public static IEnumerable<(bool Holds, float Weight)> OfParts(VerifierExample example) =>
        example.Labels.ArePartsRight.Zip(example.MisfitsQ8, (isRight, misfitQ8) =>
        {
            float brevity = (float)Math.Min(Brevity(example), 1);
            float weight = example.IsNearMiss ? NearMissWeight(example) : isRight ? 1 : WrongWordWeight * brevity;
            bool isGlaring = !isRight && misfitQ8 >= GlaringMisfitQ8;
            return (isRight, isGlaring ? Math.Max(weight, GlaringWeight * brevity) : weight);
        });

    private static (bool Holds, float Weight) Weigh(VerifierExample example, bool? holds, float talkWeight) => (
        holds is true,
        example.Weight * (holds, example) switch
        {
            (null, _) => 0,
            (false, { IsChance: false, Labels.IsSaid: true }) => WeighRunOn(example),
            (_, { IsNearMiss: true }) => NearMissWeight(example),
            (true, _) => 1,
            (_, { HasTarget: true, Kind: EpisodeKind.NoSpeech }) => TargetNoSpeechWeight,
            (_, { IsChance: true }) => example.HasTarget ? TargetTalkWeight : talkWeight,
            (_, { IsTightlyCut: true }) => TightlyCutWeight,
            _ => (example.Kind == EpisodeKind.Words ? OtherWordWeight : OtherPhraseWeight)
                * (example.HasTarget ? TargetFactor : 1),
        });

    private static float WeighRunOn(VerifierExample example) => (float)(example.HasTarget
        ? TargetRunOnWeight
        : RunOnWeight * Math.Clamp(Math.Pow(RunOnPhones / example.PhoneCount, 2), LeastRunOnShare, 1));

    private static float NearMissWeight(VerifierExample example)
    {
        double noisy = NoisyNearMissWeight * Math.Min(Brevity(example), 1);
        double clearness = example.Kind is not (EpisodeKind.Phrases or EpisodeKind.Words) ? 0 : Math.Min(
            (example.Snr - NoisySnr) / (ClearSnr - NoisySnr),
            (example.PeakSnr - NoisyPeakSnr) / (ClearPeakSnr - NoisyPeakSnr));
        return (float)(noisy * Math.Pow(ClearNearMissWeight * Brevity(example) / noisy, Math.Clamp(clearness, 0, 1)));
    }

    private static double Brevity(VerifierExample example) =>
        Math.Clamp(Math.Pow(UsualPhones / example.PhoneCount, 3), LeastBrevity, MostBrevity);
}
