using Earshot.Acoustics;
using Earshot.Noise;
using Earshot.Rejection;
using Earshot.Search;

namespace Earshot.Tests.Rejection;

public class GlanceTests
{
    private static readonly short[] Nonsense = Signals.Make(
        2 * Signals.Rate, i => (i / 5000 == 3 ? 8000 * Math.Sin(i * 0.4) : 0) + 50 * Math.Sin(0.37 * i * i));

    [Theory]
    [InlineData(null, true)]
    [InlineData(0.0, false)]
    public void What_follows_a_hopeless_utterance_gets_a_glance_unless_all_is_accepted(double? threshold, bool glances)
    {
        var judge = new Judge(Model.BuiltIn, new RecognizerOptions { Threshold = threshold });

        Assert.False(EndsAtAGlance(judge, Nonsense));
        Assert.Equal(glances, EndsAtAGlance(judge, Nonsense));
        judge.Reset();
        Assert.False(EndsAtAGlance(judge, Nonsense));
    }

    [Fact]
    public void A_command_after_a_hopeless_utterance_gets_the_result_of_a_full_search()
    {
        Judge glancing = new(Model.BuiltIn, new()), thorough = new(Model.BuiltIn, new() { Threshold = 0 });
        for (int word = 0; word < Inputs.DriveWords.Length; word++)
        {
            Hypothesis Hear(Judge judge)
            {
                judge.Hear(Stages.UtteranceOf(Nonsense));
                return judge.Hear(Stages.UtteranceOf(Inputs.DriveWord(word)))!.Value.Best;
            }

            (Hypothesis expected, Hypothesis heard) = (Hear(thorough), Hear(glancing));

            Assert.Equal(expected.Words, heard.Words);
            Assert.Equal(expected.CostQ8, heard.CostQ8);
            Assert.Equal(thorough.ConfidenceQ15, glancing.ConfidenceQ15, tolerance: 100.0);
        }
    }

    [Fact]
    public void Refining_a_glance_at_a_compiled_model_gives_the_full_result()
    {
        Model model = Compiled.Of(Compiled.CarGrammar);
        Utterance Spoken() => Stages.UtteranceOf(Earshot.Tools.Corpus.Recordings.Load(Compiled.CarPath)[..64000]);
        var decoder = new Decoder(model, new RecognizerOptions());
        Hypothesis expected = decoder.Decode(Spoken())!.Value.Best;

        Decoding glance = decoder.Glance(Spoken())!.Value;

        Assert.NotEqual(expected.CostQ8, glance.Best.CostQ8);
        Assert.Equivalent(expected, decoder.Refine(glance).Best, strict: true);
    }

    private static bool EndsAtAGlance(Judge judge, short[] samples) =>
        judge.Hear(Stages.UtteranceOf(samples))!.Value.Scorer is SparseScorer;
}
