using Earshot.Confidence;
using Earshot.Decoding;
using Earshot.Noise;

namespace Earshot.Tests.Unit.Core.Confidence;

public class SubsampledPassTests
{
    private static readonly short[] Nonsense = Signals.Make(
        2 * Signals.Rate, i => (i / 5000 == 3 ? 8000 * Math.Sin(i * 0.4) : 0) + 50 * Math.Sin(0.37 * i * i));

    [Fact]
    public void What_follows_a_hopeless_utterance_in_a_stream_gets_a_subsampled_pass()
    {
        var decoder = new VerifyingDecoder(Model.BuiltIn, new RecognizerOptions());

        Assert.False(EndsAtAGlance(decoder, Nonsense));
        Assert.True(EndsAtAGlance(decoder, Nonsense));
        decoder.Reset();
        Assert.False(EndsAtAGlance(decoder, Nonsense));
    }

    [Fact]
    public void A_command_after_a_hopeless_utterance_gets_the_result_of_a_full_search()
    {
        var decoder = new VerifyingDecoder(Model.BuiltIn, new RecognizerOptions());
        for (int word = 0; word < Inputs.DriveWords.Length; word++)
        {
            Hypothesis Hear(short[] samples) => decoder.Decode(Stages.UtteranceOf(samples))!.Value.Best;

            decoder.Reset();
            Hypothesis expected = Hear(Inputs.DriveWord(word));
            Hear(Nonsense);

            Assert.Equivalent(expected, Hear(Inputs.DriveWord(word)), strict: true);
        }
    }

    [Fact]
    public void Refining_a_subsampled_pass_of_a_Sphinx_model_gives_the_full_result()
    {
        Model model = Compiled.Of(Compiled.CarGrammar, isSphinx: true);
        Utterance Spoken() => Stages.UtteranceOf(Earshot.Tools.Corpus.Recordings.Load(Compiled.CarPath)[..64000]);
        var decoder = new UtteranceDecoder(model, new RecognizerOptions());
        Hypothesis expected = decoder.Decode(Spoken())!.Value.Best;

        DecodedUtterance firstPass = decoder.DecodeSubsampled(Spoken())!.Value;

        Assert.NotEqual(expected.CostQ8, firstPass.Best.CostQ8);
        Assert.Equivalent(expected, decoder.Refine(firstPass).Best, strict: true);
    }

    private static bool EndsAtAGlance(VerifyingDecoder decoder, short[] samples) =>
        decoder.Decode(Stages.UtteranceOf(samples))!.Value.Scorer is SubsampledScorer;
}
