using Earshot.Tools.Hmm;

namespace Earshot.Tools.Gmm;

/// <summary>The E-step of diagonal GMMs. A state is scored in all frames at once, when it is first asked for.</summary>
internal sealed class MixtureAccumulator(Mixtures mixtures) : IAccumulator
{
    private readonly FeatureMatrix _features = new();
    private readonly float[]?[] _scores = new float[mixtures.StateCount][];
    private readonly float[] _frame = new float[mixtures.Dimensions];

    /// <summary>They are made when first asked for, so a mere scorer has none.</summary>
    public MixtureStatistics Statistics => field ??= new(mixtures);

    /// <summary>For the caller, to make the frames in.</summary>
    public FeatureMatrix Workspace { get; } = new();

    /// <summary>Turns to new frames, and returns the matrix for the caller to put them in.</summary>
    public FeatureMatrix Turn()
    {
        Array.Clear(_scores);
        return _features;
    }

    public double LogLikelihood(int frame, int state)
    {
        if (_scores[state] is not float[] scores)
        {
            mixtures.Score(state, _features, _scores[state] = scores = new float[_features.Stride]);
        }

        return scores[frame];
    }

    public void Add(int frame, int state, float posterior)
    {
        _features.CopyFrame(frame, _frame);
        Statistics.Add(state, _frame, posterior);
    }
}
