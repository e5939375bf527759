using System.Runtime.Intrinsics;
using Earshot.Features;
using Earshot.FixedPoint;

namespace Earshot.Acoustics.Gmm;

/// <summary>
/// Log-add model compensation (Yao, eq. 1.12). A mean is turned back into the bands of a frame and its neighbours,
/// these meet the noise, and it moves as far as that moves their features. The variances stay as they are.
/// </summary>
internal sealed class LogAddScorer : IModelCompensator
{
    /// <summary>
    /// Means are made afresh when the bands have moved by 2 dB on average. Less takes longer, and gains nothing.
    /// </summary>
    internal const int StaleQ8 = 118;

    private readonly GmmModel _model;
    private readonly AffineMap _dct;
    private readonly LogMath _math;
    private readonly GmmSet _noisy;
    private readonly GmmScorer _scorer;
    private readonly int _spanFrames;

    /// <summary>For each Gaussian, the bands of each frame that it spans.</summary>
    private readonly BandMatrix _cleanQ8;

    private readonly bool[] _isFresh;
    private readonly short[] _liftsQ5;
    private readonly short[] _moves;
    private BandValues<short> _noiseQ8;
    private BandValues<short> _channelQ8;

    /// <summary>The model must have its <see cref="GmmModel.Spectra"/>.</summary>
    public LogAddScorer(GmmModel model, AffineMap dct, LogMath math)
    {
        GmmSet clean = model.Mixtures;
        (_model, _dct, _math) = (model, dct, math);
        _noisy = clean.Clone();
        _scorer = new GmmScorer(new GmmModel(model.Context, model.Projection, _noisy, model.Spectra), math);
        _spanFrames = 2 * model.Context + 1;
        _cleanQ8 = new BandMatrix(clean.BaseCostsQ8.Length * _spanFrames);
        _isFresh = new bool[clean.StateCount];
        _liftsQ5 = new short[model.Projection.InputCount];
        _moves = new short[clean.Dimensions];
        short[] stackQ8 = new short[_spanFrames * Frames.BandCount];
        for (int gaussian = 0; gaussian < clean.BaseCostsQ8.Length; gaussian++)
        {
            model.Spectra!.Apply(clean.Means.AsSpan(gaussian * clean.Dimensions), stackQ8);
            for (int i = 0; i < _spanFrames; i++)
            {
                stackQ8.AsSpan(i * Frames.BandCount, Frames.BandCount).CopyTo(_cleanQ8[gaussian * _spanFrames + i]);
            }
        }
    }

    public int FramesReady => _scorer.FramesReady;

    public ReadOnlySpan<short> CleanBandsQ8(int component) => _cleanQ8[component * _spanFrames + _model.Context];

    /// <summary>Turns to an utterance, or goes back to its start.</summary>
    public void Load(FeatureFrames features)
    {
        _scorer.Load(features);
        _noiseQ8[..Frames.BandCount].Fill(short.MinValue);
    }

    public void SetEnvironment(ReadOnlySpan<short> noiseQ8, ReadOnlySpan<short> channelQ8)
    {
        int movedQ8 = 0;
        for (int band = 0; band < Frames.BandCount; band++)
        {
            movedQ8 += Fixed.Abs(noiseQ8[band] - _noiseQ8[band]) + Fixed.Abs(channelQ8[band] - _channelQ8[band]);
        }

        if (movedQ8 > StaleQ8 * Frames.BandCount)
        {
            noiseQ8[..Frames.BandCount].CopyTo(_noiseQ8);
            channelQ8[..Frames.BandCount].CopyTo(_channelQ8);
            _isFresh.AsSpan().Clear();
        }
    }

    public int CostQ8(int frame, int state)
    {
        if (!_isFresh[state])
        {
            _isFresh[state] = true;
            for (int i = 0; i < _noisy.ComponentCounts[state]; i++)
            {
                MoveMean(_noisy.FirstComponentOf(state) + i);
            }
        }

        return _scorer.CostQ8(frame, state);
    }

    public int BestComponentOf(int state) =>
        _noisy.FirstComponentOf(state) + LogMath.IndexOfLowest(_scorer.ComponentCostsQ8(state));

    private void MoveMean(int gaussian)
    {
        BandValues<short> liftsQ8 = default;
        for (int i = 0; i < _spanFrames; i++)
        {
            ReadOnlySpan<short> cleanQ8 = _cleanQ8[gaussian * _spanFrames + i];
            if (Simd.IsSupported)
            {
                LiftVector(cleanQ8, liftsQ8);
            }
            else
            {
                LiftScalar(cleanQ8, liftsQ8);
            }

            _dct.Apply(liftsQ8, _liftsQ5.AsSpan(i * Frames.CepstrumCount));
        }

        _model.Projection.Apply(_liftsQ5, _moves);
        for (int i = 0, at = gaussian * _moves.Length; i < _moves.Length; i++, at++)
        {
            int mean = _model.Mixtures.Means[at] + _moves[i] - _model.Projection.Biases[i];
            _noisy.Means[at] = (short)Fixed.Clamp(mean, -GmmSet.MeanLimit, GmmSet.MeanLimit);
        }
    }

    /// <summary>How far the channel and the noise lift each band.</summary>
    private void LiftScalar(ReadOnlySpan<short> cleanQ8, Span<short> liftsQ8)
    {
        for (int band = 0; band < Frames.BandStride; band++)
        {
            int liftQ8 = _channelQ8[band] + _math.AddQ8(0, _noiseQ8[band] - cleanQ8[band]);
            liftsQ8[band] = (short)Fixed.Min(liftQ8, AffineMap.InputLimit);
        }
    }

    private void LiftVector(ReadOnlySpan<short> cleanQ8, Span<short> liftsQ8)
    {
        for (int band = 0; band < Frames.BandStride; band += Simd.ShortLanes)
        {
            Vector128<short> gapsQ8 = Simd.Load<short>(_noiseQ8, band) - Simd.Load(cleanQ8, band);
            Vector128<short> ownQ8 = Simd.Load<short>(_channelQ8, band)
                + Vector128.Max(gapsQ8, Vector128<short>.Zero) + _math.LogAddQ8.At(Vector128.Abs(gapsQ8));
            Simd.Store(Vector128.Min(ownQ8, Vector128.Create((short)AffineMap.InputLimit)), liftsQ8, band);
        }
    }
}
