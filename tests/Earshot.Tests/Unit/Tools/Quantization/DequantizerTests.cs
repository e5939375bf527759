using Earshot.Acoustics;
using Earshot.Acoustics.Gmm;
using Earshot.Compensation;
using Earshot.Confidence;
using Earshot.Features;
using Earshot.Tools;
using Earshot.Tools.Gmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Nnet;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Tools.Quantization;

public class DequantizerTests
{
    private readonly Model _model = Model.BuiltIn;

    [Fact]
    public void A_restored_prior_quantises_to_what_it_was()
    {
        SpeechPrior before = _model.FrontEnd.Prior;
        SpeechPrior after =
            GmmQuantizer.QuantizeFeatures(_model.FrontEnd.Settings, Dequantizer.Restore(before), new Rounder()).Prior;

        Assert.Equal(before.WeightCostsQ8, after.WeightCostsQ8);
        Assert.Equal(before.MeansQ8, after.MeansQ8);
        Assert.Equal(before.DeviationsQ8, after.DeviationsQ8);
    }

    [Fact]
    public void A_restored_verifier_quantises_to_what_it_was()
    {
        var before = (NeuralVerifierModel)_model.UtteranceConfidence.Verifier;
        float[] confidenceWeights = new float[ConfidenceModel.FeatureCount];
        var after =
            (NeuralVerifierModel)RejectionQuantizer.Quantize(
                FloatNetwork.Of(before.Maps, before.Shapes), 0, confidenceWeights, new Rounder()).Verifier;

        Assert.Equal(before.Maps.Select(map => map.Weights), after.Maps.Select(map => map.Weights));
        Assert.Equal(before.Maps.Select(map => map.Biases), after.Maps.Select(map => map.Biases));
        Assert.Equal(before.Maps.Select(map => map.Shift), after.Maps.Select(map => map.Shift));
    }

    [Fact]
    public void Restored_mixtures_score_as_the_integer_ones_do_up_to_a_constant()
    {
        FeatureFrames frames = new FeatureExtractor(_model.FrontEnd).Extract(Inputs.DriveWord(1));
        (Projection projection, Mixtures mixtures) = Dequantizer.Restore((GmmModel)_model.Acoustics);
        var restored = new GmmMasterScorer();
        restored.Load(frames.Cepstra, projection, mixtures, Enumerable.Range(0, mixtures.StateCount));
        IAcousticScorer integer = _model.Acoustics.CreateScorer(_model.FrontEnd.Math);
        integer.Load(frames);

        double[] differences =
        [
            .. from frame in Enumerable.Range(0, frames.FramesReady)
               from state in Enumerable.Range(0, mixtures.StateCount)
               select (restored.CostQ8(frame, state) - integer.CostQ8(frame, state)) / 256.0,
        ];
        double constant = differences.Average();
        Assert.InRange(differences.Average(difference => Math.Abs(difference - constant)), 0, 0.1);
    }
}
