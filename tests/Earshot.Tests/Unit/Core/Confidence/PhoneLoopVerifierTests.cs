using Earshot.Acoustics;
using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Core.Confidence;

/// <summary>
/// The words are "a" and then "b". A script has a letter for each tenth of a second: the one phone, or the pause, that
/// fits it for free. Each other one costs a nat a frame, and a nat counts as a quarter in the odds.
/// </summary>
public class PhoneLoopVerifierTests
{
    private const string States = ".abc";
    private const int TenthFrames = 10;

    private static readonly HmmState[] HmmStates = [.. States.Select((_, state) => new HmmState((ushort)state, 0, 0))];

    private static readonly DecodingGraph Phrase = new(
        3,
        [new(0, 0, Arc.Pause, 1, 0), new(0, 1, 0, 1, 0), new(1, 2, 1, 1, 0), new(2, 2, Arc.Pause, 1, 0)],
        [HmmStates[0], HmmStates[1], HmmStates[2], HmmStates[0]]);

    private readonly PhoneLoopVerifier _verifier = new(
        new PhoneLoopModel(
            new DecodingGraph(1, [.. HmmStates.Select(_ => new Arc(0, 0, Arc.Pause, 1, 0))], HmmStates),
            [512, 1536, 0, 0, 0, -256, 0]),
        ModelTables.Math,
        Fixed.OneQ15 / 4);

    [Theory]
    [InlineData("...aabb...", 0, 2, 2.5, 0, 0)]
    [InlineData("...aabcb...", -2.5 / 4, 4, 2, 0, 0)]
    [InlineData("..acabcccb..", -10.0 / 6, 6, 1.25, 0, 0)]
    [InlineData("...aaaaaaaaaa...", -0.25, 1, 2.475, 0, 5)]
    [InlineData("...aacaacaacaacaacaacaacaab...", -17.5 / 16, 16, 1.77, 0, 3)]
    [InlineData("c.c.aabb..c", 0, 2, 2.5, 5, 0)]
    public void The_features_measure_what_the_words_leave_unexplained(
        string script, double fit, int phones, double clarity, double spill, double drawl)
    {
        Score(script);
        double length = Math.Log(phones / 8.0);
        Assert.Equal(
            [1, fit, length, fit * length, Math.Log(1 + clarity), Math.Log(1 + spill), drawl],
            _verifier.FeaturesQ8.ToArray().Select(featureQ8 => featureQ8 / 256.0),
            (expected, actual) => Math.Abs(expected - actual) < 0.01);
    }

    [Fact]
    public void Only_speech_that_is_rejected_counts_as_talk()
    {
        Assert.Equal(2, Score("...aaabbb...").OddsQ8 / 256.0, tolerance: 0.01);
        Assert.InRange(Score("...aaabbb...").OtherSpeechQ15, 0, 0.15 * Fixed.OneQ15);
        Assert.InRange(Score("..acabcccb..").OtherSpeechQ15, 0.95 * Fixed.OneQ15, Fixed.OneQ15);
        Assert.InRange(Score("....c....").OtherSpeechQ15, 0, 0.01 * Fixed.OneQ15);
    }

    [Fact]
    public void A_phrase_so_long_and_dear_that_costs_are_renormalised_has_the_same_features()
    {
        const string Script = "...aacaacaacaacaacaacaacaab...";
        Score(Script);
        int[] expected = [.. _verifier.FeaturesQ8];

        Score(Script, baseCostQ8: 400 * Fixed.OneQ8);

        Assert.Equal(expected, _verifier.FeaturesQ8);
    }

    private VerifierScore Score(string script, int baseCostQ8 = 0)
    {
        var scorer = new ScriptScorer(script, baseCostQ8);
        Hypothesis best = new ViterbiDecoder(Phrase).Decode(scorer, ViterbiDecoder.WidestBeamQ8)!;
        return _verifier.Score(default(DecodedUtterance) with { Scorer = scorer, Best = best });
    }

    private sealed class ScriptScorer(string script, int baseCostQ8) : IStateScorer
    {
        public int FramesReady => script.Length * TenthFrames;

        /// <summary>A phone pays double in a pause, so that the words' ends are certain.</summary>
        public int CostQ8(int frame, int state) => baseCostQ8 + (
            script[frame / TenthFrames] == States[state] ? 0
            : script[frame / TenthFrames] == '.' ? 2 * Fixed.OneQ8
            : Fixed.OneQ8);
    }
}
