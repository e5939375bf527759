using Earshot.Decoding;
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
        Model model = isCompiled ? Compiled.Of(Compiled.CarGrammar) : Model.BuiltIn;
        List<long> expected = [], found = [];
        var recognizer = new RecognitionStream(model) { Observe = decoding => expected.Add(decoding.Best.CostQ8) };
        var times = new StageTimes();
        var utterances = new UtteranceStages(model, times);
        var frames = new FrameStages(model, times, utterance =>
        {
            if (utterances.Hear(utterance) is Hypothesis best)
            {
                found.Add(best.CostQ8);
            }
        });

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
