using Earshot.Tools.Adaptation;
using Earshot.Tools.Adaptation.Lessons;

namespace Earshot.Tests.Unit.Tools.Adaptation;

public sealed class ConfidenceShiftTests
{
    [Theory]
    [InlineData(180, false, 0.3)]
    [InlineData(20, false, 0.1)]
    [InlineData(120, true, -0.2)]
    public void The_odds_of_a_compiled_model_move_with_what_it_learned_from(int count, bool isGuessed, double shift)
    {
        Model model = Compiled.Of(Compiled.CarGrammar);
        Model shifted = ConfidenceShift.Apply(model, Lessons(count, isGuessed));

        Assert.Equal(shift, LogOddsOf(shifted) - LogOddsOf(model), 0.03);
    }

    [Fact]
    public void A_trained_model_stays_as_it_is() =>
        Assert.Same(Model.BuiltIn, ConfidenceShift.Apply(Model.BuiltIn, Lessons(180, isGuessed: false)));

    private static Lesson[] Lessons(int count, bool isGuessed) =>
        [.. Enumerable.Repeat(new Lesson([], [0]) { IsGuessed = isGuessed }, count), new Lesson([], [])];

    private static double LogOddsOf(Model model) => MathNet.Numerics.SpecialFunctions.Logit(
        new Hearer(model).Hear(FarDrive.Hear(FarDrive.Phrases[..(3 * Signals.Rate)], seed: 1))!.Confidence);
}
