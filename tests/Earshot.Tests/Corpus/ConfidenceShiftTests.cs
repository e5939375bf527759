using Earshot.Tools.Adaptation;
using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tests.Corpus;

/// <summary>The calibration of a Sphinx model after MAP, on speakers that it did not adapt on.</summary>
public class ConfidenceShiftTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_confidence_is_about_the_share_of_such_results_that_is_right(bool hasText) =>
        Figure.AtMost(0.06, DullCar.CalibrationError(DullCar.AfterMap(hasText).Shifted));

    [Fact]
    public void The_shift_takes_off_overconfidence_that_learning_from_guesses_brings()
    {
        (DullCar.Verdict[] plain, DullCar.Verdict[] shifted) = DullCar.AfterMap(hasText: false);

        Figure.AtLeast(0.01, DullCar.CalibrationError(plain) - DullCar.CalibrationError(shifted));
    }

    [Fact]
    public void A_verifier_that_shares_no_Gaussians_keeps_its_calibration() =>
        Assert.Same(Model.BuiltIn, ConfidenceShift.AfterMap(Model.BuiltIn, [new Segment([], [0])]));
}
