using Earshot.Confidence.Words;
using Earshot.Graph;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;

namespace Earshot.Tests.Unit.Tools.Adaptation;

public class NetworkCriterionTests
{
    private static readonly NetworkMaster Master = NetworkMaster.English;

    [Fact]
    public void The_phone_classifier_is_drawn_to_the_transcript_in_proportion_to_its_weight()
    {
        Model model = Compiled.Of(Compiled.CarGrammar);
        int[] words = model.Grammar.FindPhrase(Compiled.CarPhrases[0])!;
        (int pdfCount, int outputCount) = (Master.Tying.PdfCount, Master.Output.OutputCount);
        float[] outputs = Master.Output.Forward(new EncoderPass(
            Master.Encoder,
            new FeatureExtractor(Master.FrontEnd).Extract(FarDrive.Phrases.AsSpan(..(3 * Signals.Rate))),
            Master.FrontEnd.Math).Embeddings);
        float[][] ByPhones(float weight) =>
        [
            .. new NetworkCriterion(model.Graph, pdfCount, WordVerifierModel.Of(model).Background, weight)
                .Gradient(outputs, model.Graph.Restrict(words))
                .Chunk(outputCount)
                .Select(step => step[pdfCount..]),
        ];

        (float[][] heavy, float[][] light) = (ByPhones(0.4f), ByPhones(0.04f));

        (int said, int unsaid) = (Master.Tying.Phones.IndexOf("TH"), Master.Tying.Phones.IndexOf("Z"));
        Assert.True(heavy.Max(step => step[said]) > 0);
        Assert.All(heavy, step => Assert.True(step[unsaid] < 0));
        Assert.All(heavy, step => Assert.Equal(0, step.Sum(), 0.01));
        Assert.Equal(10, heavy.Sum(step => step[unsaid]) / light.Sum(step => step[unsaid]), 0.01);
    }
}
