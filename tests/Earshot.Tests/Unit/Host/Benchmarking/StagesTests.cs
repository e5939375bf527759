using Earshot.FixedPoint;
using Earshot.Host.Benchmarking;

namespace Earshot.Tests.Unit.Host.Benchmarking;

/// <summary>The stages' times mean something only while the copies do the recognizer's work.</summary>
public sealed class StagesTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_timed_stages_find_the_paths_that_the_recognizer_does(bool isCompiled)
    {
        Model model = isCompiled ? Compiled.Of(Compiled.CarGrammar) : Inputs.Gaussians;
        List<long> expected = [], found = [];
        var recognizer =
            new RecognitionStream(model, probes: new() { Phrase = phrase => expected.Add(phrase.MarginQ8) });
        var times = new StageTimes();
        int scaleQ15 = model.Search.AcousticScaleQ15;
        ILaterStages later = isCompiled
            ? new StreamingStages(model, times, phrase => found.Add(phrase.MarginQ8))
            : new UtteranceStages(model, times, best => found.Add(Fixed.MultiplyQ15(best.MarginOverRivalQ8, scaleQ15)));
        var frames = new FrameStages(model, times, later);

        new BuiltInDrive().Play(block =>
        {
            recognizer.Accept(block);
            frames.Accept(block);
        });
        recognizer.Finish();
        frames.Finish();

        Assert.NotEmpty(expected);
        Assert.Equal(expected, found);
    }
}
