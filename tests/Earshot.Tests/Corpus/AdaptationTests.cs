using Earshot.Tools.Adaptation;

namespace Earshot.Tests.Corpus;

public class AdaptationTests
{
    [Fact]
    public void KLFA_without_text_removes_errors_of_the_built_in_model_and_leaves_its_confidence_true()
    {
        var adapter = new Adapter(Model.BuiltIn, DullCar.Segments(Model.BuiltIn, hasText: false), new NoProgress());

        DullCar.Verdict[] after = DullCar.Test(adapter.Corrected);

        Figure.AtMost(0.85 * DullCar.Errors(DullCar.Test(Model.BuiltIn)), DullCar.Errors(after));
        Figure.AtMost(0.03, DullCar.CalibrationError(after));
    }

    [Fact]
    public void MAP_with_text_removes_errors_of_a_compiled_model() => Figure.AtMost(
        0.85 * DullCar.Errors(DullCar.Test(DullCar.CompiledModel)), DullCar.Errors(DullCar.AfterMap(true).Shifted));
}
