using System.Numerics.Tensors;
using Earshot.Acoustics;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Tools.Adaptation.Acoustics;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>The log likelihood of frames in the states of a forced alignment. It is for one thread.</summary>
internal sealed class AlignedLikelihood(AdaptableGaussians gaussians, LogMath math)
{
    /// <summary>From costs to log odds. At this, nearly all the weight lies on the best path.</summary>
    private const double Scale = 0.5;

    private readonly IAcousticScorer _scorer = gaussians.Acoustics.CreateScorer(math);
    private readonly IDifferentiableScorer _passes = gaussians.CreateScorer();

    /// <summary>Each frame's likeliest state; none if the words do not fit.</summary>
    public int[] Align(FeatureFrames frames, DecodingGraph numerator)
    {
        _scorer.Load(frames);
        Posteriors? posteriors = new ForwardBackward().Run(
            new WeightedGraph(numerator, Scale),
            _scorer.FramesReady,
            (frame, pdf) => WeightedGraph.WeightOf(_scorer.CostQ8(frame, pdf), Scale));
        return Array.ConvertAll(posteriors?.Frames ?? [], frame => frame.MaxBy(own => own.Value).Key);
    }

    /// <summary>The gradient by each cepstrum of each frame.</summary>
    public float[] CepstrumGradient(FeatureFrames frames, int[] alignment)
    {
        (float[] gradient, float[] features) =
            (new float[frames.FramesReady * Frames.CepstrumCount], new float[gaussians.FeatureCount]);
        _passes.Load(frames.Cepstra);
        foreach ((int step, int[] alike) in alignment.Chunk(_passes.FrameStep).Index())
        {
            Occupancy[] states =
                [.. alike.CountBy(pdf => pdf).Select(own => new Occupancy(own.Key, own.Value, own.Value))];
            TensorPrimitives.ConvertChecked(_passes.TurnTo(step), features.AsSpan());
            List<Occupancy> own = [];
            Array.ForEach(states, state => _passes.Share(state, own));
            _passes.Backpropagate(gaussians.FeatureGradient(features, own), states, gradient);
        }

        return gradient;
    }
}
