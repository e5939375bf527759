using Earshot.Acoustics;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Graph;
using Earshot.ModelFiles;
using Earshot.Tools.Adaptation.Acoustics;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Segments;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tests.Unit.Tools.Adaptation;

public sealed class GradientTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_gradient_by_the_cepstra_foretells_what_a_small_step_does_to_the_devices_score(bool isCompiled)
    {
        (Model model, AdaptationExample example) = ExampleOf(isCompiled);
        float[] gradient = new MmiAccumulator(model, AdaptableGaussians.Of(model), ToyPlace.Likelihood)
            .CepstrumGradient(example.ToFeatures(model.FrontEnd), example.Numerator);

        // Only well within the words, since pauses count for less.
        double foretold = 0;
        double CostAfter(int step)
        {
            FeatureFrames frames = example.ToFeatures(model.FrontEnd);
            foretold = 0;
            for (int at = 45 * Frames.CepstrumCount; at < gradient.Length - 45 * Frames.CepstrumCount; at++)
            {
                frames.Cepstra[at / Frames.CepstrumCount][at % Frames.CepstrumCount] +=
                    (short)(step * Math.Sign(gradient[at]));
                foretold += step * Math.Abs(gradient[at]);
            }

            return CostOf(model, frames, example.Numerator);
        }

        double gain = (CostAfter(-4) - CostAfter(4)) / 2;
        Assert.InRange(gain / foretold, 0.75, 1.25);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_folded_transform_gives_the_transformed_features(bool isCompiled)
    {
        (Model model, AdaptationExample example) = ExampleOf(isCompiled);
        (AdaptableGaussians set, var random) = (AdaptableGaussians.Of(model), new Random(1));
        Matrix<double> matrix = Matrix<double>.Build.Dense(
            set.FeatureCount, set.FeatureCount, (i, j) => i == j ? 0.8 : 0.02 * random.Gaussian());
        Vector<double> offsets = Vector<double>.Build.Dense(set.FeatureCount, _ => 100 * random.Gaussian());
        Vector<double> FeaturesOf(Model own)
        {
            IDifferentiableScorer scorer = AdaptableGaussians.Of(own).CreateScorer();
            scorer.Load(example.ToFeatures(model.FrontEnd).Cepstra);
            return ToyPlace.VectorOf(scorer.TurnTo(50 / scorer.FrameStep).ToArray());
        }

        Vector<double> expected = matrix * FeaturesOf(model) + offsets;
        Vector<double> found = FeaturesOf(model.With(acoustics: set.Transform(matrix, offsets)));
        Assert.InRange((found - expected).L2Norm() / expected.L2Norm(), 0, 0.005);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Means_that_have_not_moved_are_stored_as_they_were_and_moved_ones_only_in_the_copy(bool isCompiled)
    {
        Model model = ExampleOf(isCompiled).Model;
        byte[] before = ModelFile.Write(model);
        AdaptableGaussians set = AdaptableGaussians.Of(model);
        set.Store();
        Assert.Equal(before, ModelFile.Write(model.With(acoustics: set.Acoustics)));

        set.Means[20] += 512;
        set.Store();
        Assert.Equal(set.Means, AdaptableGaussians.Of(model.With(acoustics: set.Acoustics)).Means);
        Assert.Equal(before, ModelFile.Write(model));
    }

    private static (Model Model, AdaptationExample AdaptationExample) ExampleOf(bool isCompiled)
    {
        (Model model, short[] samples) = isCompiled
            ? (Compiled.Of(Compiled.CarGrammar, isSphinx: true),
                Recordings.Load(Compiled.CarPath)[..(3 * Signals.Rate)])
            : (Model.BuiltIn, Inputs.DriveWord(7));
        ClipResult heard = new ClipDecoder(model).Decode(samples)!;
        BandFrame[] frames = AdaptationExample.CreateExtractor(model.FrontEnd).SpokenFrames(samples, heard.Spoken);
        return (model, new AdaptationExample(frames, model.Graph.Restrict(heard.Words)));
    }

    private static double CostOf(Model model, FeatureFrames frames, DecodingGraph numerator)
    {
        IAcousticScorer scorer = model.Acoustics.CreateScorer(model.FrontEnd.Math);
        scorer.Load(frames);
        return new ViterbiDecoder(numerator)
            .Decode(scorer, ViterbiDecoder.WidestBeamQ8)!.CostQ8 / 256.0;
    }
}
