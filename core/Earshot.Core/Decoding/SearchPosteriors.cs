using Earshot.Acoustics;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.Noise.Estimators;

namespace Earshot.Decoding;

/// <summary>
/// State posteriors for a noise estimator, from a search of its own (Yao, section 1.4.2). Each frame is scored with the
/// noise so far in the model's means, and the paths that are then alive share the probability by their costs.
/// </summary>
internal sealed class SearchPosteriors : IPosteriorSource
{
    /// <summary>The states that count in a frame, each through its best Gaussian.</summary>
    internal const int NBest = 4;

    /// <summary>
    /// How far a band strays from a Gaussian's own. The model cannot say, as its features keep only what tells
    /// words apart.
    /// </summary>
    internal const short SpeechDeviationQ8 = 384;

    private readonly Model _model;
    private readonly FeaturePipeline _plain;
    private readonly IModelCompensator _scorer;
    private readonly Viterbi<Token> _search;
    private readonly int[] _stateCostsQ8;
    private readonly BandGaussian[] _speech = new BandGaussian[NBest];
    private readonly Posterior[] _posteriors = new Posterior[NBest];

    /// <summary>The best of each frame, kept for the way back, on which no search can go.</summary>
    private readonly int[] _gaussians = new int[Utterance.MaxFrames * NBest];

    private readonly int[] _probabilitiesQ15 = new int[Utterance.MaxFrames * NBest];
    private int _lastFrame;

    public SearchPosteriors(Model model)
    {
        _model = model;
        _plain = model.FrontEnd.CreatePlainPipeline();
        _scorer = model.Acoustics.CreateCompensator(model.FrontEnd);
        _search = new Viterbi<Token>(model.Graph);
        _stateCostsQ8 = new int[model.Acoustics.StateCount];
        foreach (ref BandGaussian speech in _speech.AsSpan())
        {
            speech = new BandGaussian();
        }
    }

    public void Load(Utterance utterance)
    {
        _scorer.Load(_plain.Process(utterance));
        _search.Start(Token.Start, _model.Search.BeamQ8);
        _lastFrame = -1;
    }

    public ReadOnlySpan<Posterior> PosteriorsOf(int frame, NoisyFrame observed, ReadOnlySpan<short> channelQ8)
    {
        Span<int> gaussians = _gaussians.AsSpan(frame * NBest, NBest);
        Span<int> probabilitiesQ15 = _probabilitiesQ15.AsSpan(frame * NBest, NBest);
        if (frame > _lastFrame)
        {
            _lastFrame = frame;
            _scorer.SetEnvironment(observed.NoiseMeanQ8, channelQ8);
            _search.Step(_scorer, frame);
            ChooseBest(gaussians, probabilitiesQ15);
        }

        BandValues<short> deviationQ8 = default;
        deviationQ8[..].Fill(SpeechDeviationQ8);
        for (int rank = 0; rank < NBest; rank++)
        {
            _speech[rank].Set(_scorer.CleanBandsQ8(gaussians[rank]), deviationQ8, _model.FrontEnd.Math);
            _posteriors[rank] = new Posterior(_speech[rank], probabilitiesQ15[rank]);
        }

        return _posteriors;
    }

    /// <summary>If fewer states are alive, the last places go to dead ones, which have no share.</summary>
    private void ChooseBest(Span<int> gaussians, Span<int> probabilitiesQ15)
    {
        Span<int> costsQ8 = stackalloc int[NBest];
        _stateCostsQ8.AsSpan().Fill(Token.Infinity);
        for (int i = 0; i < _model.Graph.HmmStates.Length; i++)
        {
            ref int costQ8 = ref _stateCostsQ8[_model.Graph.HmmStates[i].Pdf];
            costQ8 = Math.Min(costQ8, _search.Tokens[i].CostQ8);
        }

        for (int rank = 0; rank < NBest; rank++)
        {
            int state = LogMath.IndexOfLowest(_stateCostsQ8);
            long pathQ8 = Math.Min(_stateCostsQ8[state] + _search.OffsetQ8, Token.Infinity);
            costsQ8[rank] = Fixed.MultiplyQ15((int)pathQ8, _model.Search.AcousticScaleQ15);
            gaussians[rank] = _scorer.BestComponentOf(state);
            _stateCostsQ8[state] = Token.Infinity;
        }

        _model.FrontEnd.Math.ToShares(costsQ8, probabilitiesQ15);
    }
}
