using Earshot.Confidence;

namespace Earshot.Tools;

/// <summary>
/// The confidence weights that calibration starts from, and that stand where there is too little to calibrate on.
/// </summary>
internal static class ConfidencePriors
{
    /// <summary>
    /// <c>Usual</c> is rounded from the seed model's calibration. <c>FewTakes</c> lies between two over Gaussians
    /// of three takes a word, English and Arabic, on takes and other words that they had not heard, at several tempos.
    /// <c>PrototypesQ8</c> is from the Arabic one over prototypes. <c>BridgeQ8</c> is from <c>bridge --epochs 0</c> for
    /// US English.
    /// </summary>
    private static readonly (
        ConfidenceFeature Feature, float Usual, float FewTakes, short PrototypesQ8, short BridgeQ8)[]
        Weights =
    [
        (ConfidenceFeature.Constant, 0.9f, 0.3f, -296, -12),
        (ConfidenceFeature.Verifier, 1, 0.45f, 256, 259),
        (ConfidenceFeature.Rescored, 0.2f, -0.1f, 0, 0),
        (ConfidenceFeature.Margin, 0.1f, 0.1f, 38, 6),
        (ConfidenceFeature.WideMargin, 0.05f, 0.18f, 59, 52),
        (ConfidenceFeature.Audibility, 0.2f, 0.3f, 0, -167),
        (ConfidenceFeature.Duration, 0, -0.6f, -256, 381),
        (ConfidenceFeature.SoundBefore, -0.25f, -1.5f, -102, -139),
        (ConfidenceFeature.SoundAfter, -0.45f, -1.2f, -205, -31),
        (ConfidenceFeature.RecentTalk, -1.4f, -1.4f, -100, -159),
    ];

    private static readonly (PhoneLoopFeature Feature, short PrototypesQ8, short BridgeQ8)[] Loop =
    [
        (PhoneLoopFeature.Constant, -280, 22),
        (PhoneLoopFeature.Fit, 269, 151),
        (PhoneLoopFeature.Length, 115, 158),
        (PhoneLoopFeature.LongFit, 90, 75),
        (PhoneLoopFeature.Clarity, 197, 142),
        (PhoneLoopFeature.Spill, 0, -311),
        (PhoneLoopFeature.Drawl, -50, -272),
    ];

    public static float[] Usual => [.. Weights.Order().Select(row => row.Usual)];

    /// <summary>For a model whose verifier has not been trained: the search's own evidence alone.</summary>
    public static float[] WithoutVerifier =>
    [
        .. Weights.Order().Select(row =>
            row.Feature is ConfidenceFeature.Verifier or ConfidenceFeature.RecentTalk ? 0 : row.FewTakes),
    ];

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
