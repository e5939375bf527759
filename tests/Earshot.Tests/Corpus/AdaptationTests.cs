using Earshot.Tools.Adaptation;

namespace Earshot.Tests.Corpus;

public class AdaptationTests
{
    [Theory]
    [InlineData(false, "klfa", false)]
    [InlineData(true, "map", true)]
    public void Three_minutes_remove_errors_and_leave_the_confidence_true(bool isCompiled, string method, bool hasText)
    {
        Model model = isCompiled ? Compiled.Of(Inputs.YardstickGrammar("commands")) : Model.BuiltIn;
        var adapter = new Adapter(model, DullCar.Segments(model, hasText), new NoProgress());
        Model adapted = AdaptationMethod.All.Single(own => own.Name == method).Learn(adapter);

        DullCar.Verdict[] before = DullCar.Test(model), after = DullCar.Test(adapted);

        static int ErrorsOf(DullCar.Verdict[] all) => all.Count(own => own is { IsCommand: true, IsRight: false });
        Figure.AtMost(0.85 * ErrorsOf(before), ErrorsOf(after));
        Figure.AtMost(0.06, DullCar.CalibrationError(after));
    }
}
