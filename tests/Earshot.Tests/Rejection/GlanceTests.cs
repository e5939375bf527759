using Earshot.Acoustics;
using Earshot.Decoders;
using Earshot.Noise;
using Earshot.Rejection;
using Earshot.Search;

namespace Earshot.Tests.Rejection;

public class GlanceTests
{
    private static readonly short[] Nonsense = Signals.Make(
        2 * Signals.Rate, i => (i / 5000 == 3 ? 8000 * Math.Sin(i * 0.4) : 0) + 50 * Math.Sin(0.37 * i * i));

    [Fact]
    public void What_follows_a_hopeless_utterance_in_a_stream_gets_a_glance()
    {
        var judge = new Judge(Model.BuiltIn, new RecognizerOptions());

        Assert.False(EndsAtAGlance(judge, Nonsense));
        Assert.True(EndsAtAGlance(judge, Nonsense));
        judge.Reset();
        Assert.False(EndsAtAGlance(judge, Nonsense));
    }

    [Fact]
    public void A_command_after_a_hopeless_utterance_gets_the_result_of_a_full_search()
    {
        var judge = new Judge(Model.BuiltIn, new RecognizerOptions());
        for (int word = 0; word < Inputs.DriveWords.Length; word++)
        {
            Hypothesis Hear(short[] samples) => judge.Hear(Stages.UtteranceOf(samples))!.Value.Best;

            judge.Reset();
            Hypothesis expected = Hear(Inputs.DriveWord(word));
            Hear(Nonsense);

            Assert.Equivalent(expected, Hear(Inputs.DriveWord(word)), strict: true);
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
