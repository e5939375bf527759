using Earshot.Acoustics;
using Earshot.Acoustics.Gmm;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Nnet;
using Earshot.Tools.Quantization;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Acoustics;

/// <summary>The Gaussians of a trained model: one stream, behind a projection.</summary>
internal sealed class AdaptableGmm(GmmModel model, FrontEnd frontEnd) : AdaptableGaussians(
    1,
    model.Mixtures.Dimensions,
    Array.ConvertAll(model.Mixtures.Means, mean => (float)mean),
    Array.ConvertAll(model.Mixtures.PrecisionsQ15, p => MathF.ScaleB(p, -15 - GmmSet.DeviationBits)))
{
    private readonly FloatNetwork _projection = FloatNetwork.Of([model.Projection]);

    public override IAcousticModel Acoustics => model;

    public override AdaptationTuning Tuning => new(0.3f, MeanRate: 0.01f, MeanPrecision: 20, MeanEffort: 1);

    public override int StreamOf(int gaussian) => 0;

    public override void Store()
    {
        (var rounder, int dropped) = (new Rounder(), model.Mixtures.Bits == 8 ? GmmSet.NarrowMeanShift : 0);
        for (int i = 0; i < Means.Length; i++)
        {
            model.Mixtures.Means[i] = rounder.Round(Means[i], -GmmSet.MeanLimit, GmmSet.MeanLimit, dropped);
        }
    }

    public override IAcousticModel Transform(Matrix<double> matrix, Vector<double> offsets)
    {
        AffineMap projection = MapQuantizer.Compose(model.Projection, matrix, offsets);
        AffineMap? spectra = model.Spectra is null
            ? null
            : Unprojection.Fit(model.Context, projection, frontEnd.Mfcc.Dct, frontEnd.Prior);
        return new GmmModel(model.Context, projection, model.Mixtures, spectra);
    }

    public override IDifferentiableScorer CreateScorer() => new Scorer(model, new(_projection), frontEnd.Math);

    private sealed class Scorer(GmmModel model, Backpropagation projection, LogMath math) : IDifferentiableScorer
    {
        private readonly short[] _features = new short[model.Mixtures.Dimensions];
        private readonly int[] _values = new int[GmmSet.MaxComponents];
        private Cepstra _cepstra = new(0);
        private int _frame;

        public int FrameStep => 1;

        public void Load(Cepstra cepstra) => _cepstra = cepstra;

        public ReadOnlySpan<short> TurnTo(int step)
        {
            _frame = step;
            model.Projection.Apply(_cepstra.Stack(step, model.Context), _features);
            return _features;
        }

        public void Share(Occupancy state, List<Occupancy> gaussians)
        {
            Span<int> costsQ8 = model.Mixtures.Score(state.Index, _features, _values);
            math.ToShares(costsQ8, _values);
            for (int i = 0, first = model.Mixtures.FirstComponentOf(state.Index); i < costsQ8.Length; i++)
            {
                if ((float)_values[i] / Fixed.OneQ15 is > Occupancy.NegligibleShare and float share)
                {
                    gaussians.Add(state.ShareOf(first + i, share));
                }
            }
        }

        public void Backpropagate(ReadOnlySpan<float> featureGradient, Occupancy[] states, Span<float> cepstrumGradient)
        {
            featureGradient.CopyTo(projection.OutputGradient);
            IDifferentiableScorer.Unstack(projection.InputGradient([]), _frame, cepstrumGradient);
        }
    }
}
