using Earshot.Confidence;

namespace Earshot.Tools;

/// <summary>
/// The confidence weights that calibration starts from, and that stand where there is too little to calibrate on.
/// </summary>
internal static class ConfidencePriors
{
    /// <summary>
    /// <c>Usual</c> is rounded from the built-in model's calibration, and <c>FewTakes</c> from one over models of three
    /// takes a word, on takes and other words that they had not heard. <c>PlainBridge</c> is from
    /// <c>bridge --epochs 0</c> for US English.
    /// </summary>
    private static readonly (ConfidenceFeature Feature, float Usual, float FewTakes, short PlainBridgeQ8)[] Weights =
    [
        (ConfidenceFeature.Constant, 0.9f, -0.2f, -12),
        (ConfidenceFeature.Verifier, 1, 0.5f, 259),
        (ConfidenceFeature.Rescored, 0.2f, -0.1f, 0),
        (ConfidenceFeature.Margin, 0.1f, 0.15f, 6),
        (ConfidenceFeature.WideMargin, 0.05f, 0.15f, 52),
        (ConfidenceFeature.Audibility, 0.2f, 0.5f, -167),
        (ConfidenceFeature.Duration, 0, 0, 381),
        (ConfidenceFeature.SoundBefore, -0.25f, -0.2f, -139),
        (ConfidenceFeature.SoundAfter, -0.45f, -0.2f, -31),
        (ConfidenceFeature.RecentTalk, -1.4f, -1.4f, -159),
    ];

    private static readonly (PhoneLoopFeature Feature, short PlainBridgeQ8)[] PhoneLoopWeights =
    [
        (PhoneLoopFeature.Constant, 22), (PhoneLoopFeature.Fit, 151), (PhoneLoopFeature.Length, 158),
        (PhoneLoopFeature.LongFit, 75), (PhoneLoopFeature.Clarity, 142), (PhoneLoopFeature.Spill, -311),
        (PhoneLoopFeature.Drawl, -272),
    ];

    public static float[] Usual => [.. Weights.Order().Select(row => row.Usual)];

    public static LoopWeights Network => PlainBridge;

    public static LoopWeights Prototypes => PlainBridge;

    public static LoopWeights PlainBridge => new(
        [.. PhoneLoopWeights.Order().Select(row => row.PlainBridgeQ8)],
        [.. Weights.Order().Select(row => row.PlainBridgeQ8)]);

    /// <summary>
    /// The verifier's score is its worst word's, and the worst of more is worse even if all are right.
    /// </summary>
    public static float[] FewTakes(double wordsPerClip) =>
    [
        .. Weights.Order().Select(row =>
            row.FewTakes + (row.Feature == ConfidenceFeature.Constant ? (float)Math.Log(wordsPerClip) : 0)),
    ];
}
