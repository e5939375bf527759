using Earshot.Compensation;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Tools.Adaptation.Acoustics;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Adaptation.Segments;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Methods;

/// <summary>
/// KLFA as Pan and Waibel wrote it (section 3). A <see cref="GaussianNetwork"/> starts from the MMSE solution, the
/// frames are labelled once by forced alignment, and all its parameters descend the KL distance,
/// −ln p(y | λ) − ln |J|.
/// </summary>
internal static class PaperKlfa
{
    /// <summary>The paper has no prior. A higher rate ends at a lower distance, and with more errors.</summary>
    private static readonly MapEstimator Estimator = new(LearningRate: 0.01f, Precision: 0);

    /// <summary>
    /// With close recordings the start is RATZ's. Without, it is no correction, since the bands are an MMSE estimate
    /// already.
    /// </summary>
    public static Model Adapt(Model model, Segment[] segments, IProgressDisplay progress)
    {
        Segment[] worded = Array.FindAll(segments, segment => segment.HasWords);
        AdaptationExample[] examples = Shards.Map(
            worded,
            () => AdaptationExample.CreateExtractor(model.FrontEnd),
            (extractor, own) => new AdaptationExample(own.Frames(extractor), model.Graph.Restrict(own.Words)));
        BandCorrections start = FramePairs.Of(model.FrontEnd, segments) is [_, ..] pairs
            ? Ratz.Adapt(model, pairs, progress).FrontEnd.Corrections!
            : CorrectionMixture.Fit([.. examples.SelectMany(own => own.Frames, (_, frame) => frame.BandsQ8)], progress)
                .With((_, _) => 0);
        AdaptableGaussians gaussians = AdaptableGaussians.Of(model);
        AlignedLikelihood Create() => new(gaussians, model.FrontEnd.Math);
        examples = Shards.Map(examples, Create, (likelihood, own) =>
            own with
            {
                Alignment =
                    likelihood.Align(own.ToFeatures(model.FrontEnd with { Corrections = start }), own.Numerator),
            });

        float[] moves = new float[GaussianNetwork.ParameterCountOf(start)];
        Matrix<float> dct = (MapQuantizer.WeightsOf(model.FrontEnd.Mfcc.Dct) * Fixed.OneQ8).ToSingle();
        Action<AlignedLikelihood, AdaptationExample, float[]> Prepare()
        {
            var network = new GaussianNetwork(start, moves);
            FrontEnd frontEnd = model.FrontEnd with { Corrections = network.Quantize() };
            return (likelihood, example, gradient) =>
            {
                float[] byCepstra = likelihood.CepstrumGradient(example.ToFeatures(frontEnd), example.Alignment);
                foreach ((BandFrame frame, float[] own) in
                    example.Frames.Zip(byCepstra.Chunk(dct.RowCount)).Take(example.Alignment.Length))
                {
                    network.Backward(
                        FeatureExtractor.ToNats(frame.BandsQ8),
                        (CreateVector.DenseOfArray(own) * dct).AsArray(),
                        gradient);
                }
            };
        }

        progress.Begin("Corrections", MapEstimator.StepCount);
        Estimator.Run(
            new BatchSampler(examples, examples.Sum(own => own.Frames.Length)),
            moves,
            Shards.Create(Create),
            Prepare,
            progress);
        return model.With(model.FrontEnd with { Corrections = new GaussianNetwork(start, moves).Quantize() });
    }
}
