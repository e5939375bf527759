using Earshot.Acoustics;
using Earshot.Acoustics.Gmm;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Quantization;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>The Gaussians of a trained model: one stream, behind a projection.</summary>
internal sealed class TrainedGaussians(GmmModel model, FrontEnd features) : GaussianSet(
    1,
    model.Mixtures.Dimensions,
    Array.ConvertAll(model.Mixtures.Means, mean => (float)mean),
    Array.ConvertAll(model.Mixtures.PrecisionsQ15, p => MathF.ScaleB(p, -15 - GmmSet.DeviationBits)))
{
    private readonly GmmModel _copy = new(model.Context, model.Projection, model.Mixtures.Clone(), model.Spectra);
    private readonly LinearMap _projection = new(model.Projection);

    public override IAcousticModel Acoustics => _copy;

    public override int StreamOf(int gaussian) => 0;

    public override void Store()
    {
        const int Limit = GmmSet.MeanLimit;
        (var rounder, int dropped) = (new Rounder(), _copy.Mixtures.Bits == 8 ? GmmSet.NarrowMeanShift : 0);
        for (int i = 0; i < Means.Length; i++)
        {
            _copy.Mixtures.Means[i] = rounder.Round(Means[i], -Limit, Limit, dropped);
        }
    }

    public override IAcousticModel Transform(Matrix<double> matrix, Vector<double> offsets)
    {
        AffineMap projection = _projection.Then(matrix, offsets);
        AffineMap? spectra = _copy.Spectra is null
            ? null
            : Unprojection.Fit(_copy.Context, projection, features.Mfcc.Dct, features.Prior);
        return new GmmModel(_copy.Context, projection, _copy.Mixtures, spectra);
    }

    public override IProbe CreateProbe() => new Probe(_copy, _projection, features.Math);

    private sealed class Probe(GmmModel model, LinearMap projection, LogMath math) : IProbe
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

        public void Share(Claim state, List<Claim> gaussians)
        {
            Span<int> costsQ8 = model.Mixtures.Score(state.Index, _features, _values);
            math.ToShares(costsQ8, _values);
            for (int i = 0, first = model.Mixtures.FirstComponentOf(state.Index); i < costsQ8.Length; i++)
            {
                if ((float)_values[i] / Fixed.OneQ15 is > Claim.NegligibleShare and float share)
                {
                    gaussians.Add(new Claim(first + i, share * state.Chance, share * state.Pull));
                }
            }
        }

        public void Backpropagate(
            ReadOnlySpan<float> featureSlopes, IEnumerable<Claim> states, Span<float> cepstrumSlopes) =>
            LinearMap.Unstack(projection.Backpropagate(featureSlopes), _frame, cepstrumSlopes);
    }
}
