using Earshot.Confidence;

namespace Earshot.Tools;

/// <summary>
/// The confidence weights that calibration starts from, and that stand where there is too little to calibrate on.
/// </summary>
internal static class ConfidencePriors
{
    /// <summary>
    /// <c>Usual</c> is rounded from the built-in model's calibration, and <c>FewTakes</c> from one over Gaussians of
    /// three takes a word, on takes and other words that they had not heard. <c>PrototypesQ8</c> is from such a one
    /// over prototypes, with takes at several tempos. <c>BridgeQ8</c> is from <c>bridge --epochs 0</c> for US English.
    /// </summary>
    private static readonly (
        ConfidenceFeature Feature, float Usual, float FewTakes, short PrototypesQ8, short BridgeQ8)[]
        Weights =
    [
        (ConfidenceFeature.Constant, 0.9f, -0.2f, -414, -12),
        (ConfidenceFeature.Verifier, 1, 0.5f, 256, 259),
        (ConfidenceFeature.Rescored, 0.2f, -0.1f, 0, 0),
        (ConfidenceFeature.Margin, 0.1f, 0.15f, 38, 6),
        (ConfidenceFeature.WideMargin, 0.05f, 0.15f, 77, 52),
        (ConfidenceFeature.Audibility, 0.2f, 0.5f, 0, -167),
        (ConfidenceFeature.Duration, 0, 0, -154, 381),
        (ConfidenceFeature.SoundBefore, -0.25f, -0.2f, -102, -139),
        (ConfidenceFeature.SoundAfter, -0.45f, -0.2f, -205, -31),
        (ConfidenceFeature.RecentTalk, -1.4f, -1.4f, -100, -159),
    ];

    private static readonly (PhoneLoopFeature Feature, short PrototypesQ8, short BridgeQ8)[] Loop =
    [
        (PhoneLoopFeature.Constant, -280, 22),
        (PhoneLoopFeature.Fit, 228, 151),
        (PhoneLoopFeature.Length, -3, 158),
        (PhoneLoopFeature.LongFit, 138, 75),
        (PhoneLoopFeature.Clarity, 169, 142),
        (PhoneLoopFeature.Spill, 0, -311),
        (PhoneLoopFeature.Drawl, -50, -272),
    ];

    public static float[] Usual => [.. Weights.Order().Select(row => row.Usual)];

    public static LoopWeights Prototypes => new(
        [.. Loop.Order().Select(row => row.PrototypesQ8)],
        [.. Weights.Order().Select(row => row.PrototypesQ8)]);

    public static LoopWeights PlainBridge => new(
        [.. Loop.Order().Select(row => row.BridgeQ8)],
        [.. Weights.Order().Select(row => row.BridgeQ8)]);

    /// <summary>
    /// The verifier's score is its worst word's, and the worst of more is worse even if all are right.
    /// </summary>
    public static float[] FewTakes(double wordsPerClip) =>
    [
        .. Weights.Order().Select(row =>
            row.FewTakes + (row.Feature == ConfidenceFeature.Constant ? (float)Math.Log(wordsPerClip) : 0)),
    ];
}
