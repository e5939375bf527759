using Earshot.Features;
using Earshot.Tools.Gmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
using Earshot.Tools.Training;

namespace Earshot.Tests.Unit.Tools.Training;

[Collection(nameof(ToyCorpus))]
public class MasterGradientTests(ToyCorpus toy)
{
    private readonly Random _random = new(1);

    [Fact]
    public void The_MMI_gradient_matches_the_finite_differences_of_the_objective()
    {
        // With a small acoustic scale and the wrong word, the objective is far from its flat top.
        GmmMaster master = toy.Master with { AcousticScale = 0.01f };
        var extractor = new FeatureExtractor(Quantizer.Quantize(master, 16).Model.FrontEnd, new RecognizerOptions());
        Cepstra cepstra = extractor.Extract(ToyCorpus.Say("rise", _random)).Cepstra;
        var example = new Example(cepstra, new([0], 0..1000, cepstra.FrameCount));
        var gradient = new MasterGradient(master, boost: 0, likelihoodWeight: 0);
        gradient.Add(example);
        (MixtureStatistics sums, Mixtures mixtures) = (gradient.Statistics, master.Mixtures);

        AssertGradient(master.Projection.Weights, gradient.ProjectionGradient);
        AssertGradient(mixtures.Means, [.. sums.Sums.Zip(mixtures.Precisions, (sum, precision) => sum * precision)]);
        AssertGradient(
            mixtures.LogPrecisions,
            [.. sums.Squares.Select((square, i) => sums.Counts[i / mixtures.Dimensions] - square)]);

        void AssertGradient(float[] parameters, float[] derivatives)
        {
            // A step along the gradient, of the length that should gain 0.02.
            float[] start = [.. parameters];
            double step = 0.02 / master.AcousticScale / derivatives.Sum(d => (double)d * d);
            double ObjectiveAt(int side)
            {
                start.Zip(derivatives, (value, d) => (float)(value + side * step * d)).ToArray().CopyTo(parameters, 0);
                mixtures.Refresh();
                return new MasterGradient(master, boost: 0, likelihoodWeight: 0).Add(example)!.Value;
            }

            Assert.Equal(0.02, (ObjectiveAt(1) - ObjectiveAt(-1)) / 2, tolerance: 0.001);
            ObjectiveAt(0);
        }
    }
}
