using Earshot.Tools.Adaptation;

namespace Earshot.Tests.Corpus;

public class AdaptationTests
{
    [Fact]
    public void KLFA_without_text_removes_errors_of_the_built_in_Gaussians_and_leaves_their_confidence_true()
    {
        var adapter = new Adapter(Model.BuiltIn, DullCar.Segments(Model.BuiltIn, hasText: false), new NoProgress());

        DullCar.Verdict[] after = DullCar.Test(adapter.Corrected);

        Figure.AtMost(0.85 * DullCar.Errors(DullCar.Test(Inputs.Gaussians)), DullCar.Errors(after));
        Figure.AtMost(0.03, DullCar.CalibrationError(after));
    }

    [Fact]
    public void MAP_with_text_removes_errors_of_a_Sphinx_model() => Figure.AtMost(
        0.85 * DullCar.Errors(DullCar.Test(DullCar.SphinxModel)), DullCar.Errors(DullCar.AfterMap(true).Shifted));

    [Fact]
    public void A_transform_removes_errors_of_the_network_and_lets_no_more_other_words_in()
    {
        static double Others(DullCar.Verdict[] verdicts) =>
            verdicts.Where(own => !own.IsCommand).Average(own => own.Confidence > 0.7 ? 100 : 0);
        Model model = Compiled.Of(Inputs.YardstickGrammar("commands"));
        var adapter = new Adapter(model, DullCar.Segments(model, hasText: true), new NoProgress());

        DullCar.Verdict[] before = DullCar.Test(model);
        DullCar.Verdict[] after = DullCar.Test(adapter.Train(adapter.Equalized, own => own.TransformFeatures));

        Figure.AtMost(0.9 * DullCar.Errors(before), DullCar.Errors(after));
        Figure.AtMost(Others(before) + 2, Others(after));
    }
}
