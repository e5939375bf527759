using Earshot.Acoustics.WaveletTree;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Scorers.WaveletTree;

/// <summary>
/// The E-step of wavelet trees. As in Weber's section 2.3.5, a frame goes to its state's best tree alone.
/// </summary>
internal sealed class TreeAccumulator(TreeDensities model) : IAccumulator, IDensityScorer
{
    private readonly UpwardDownward[] _passes =
        [.. model.States[0].Select(tree => new UpwardDownward(tree.LevelCount))];

    private Observations? _utterance;

    /// <summary>By state and tree; null where there are none yet.</summary>
    public TreeSums?[][] Sums { get; } = Array.ConvertAll(model.States, trees => new TreeSums?[trees.Length]);

    /// <summary>
    /// One frame of a pause in this many is used: there are far more of them than of any other state.
    /// </summary>
    public int PauseStep { get; init; } = 1;

    public void Load(Observations utterance) => _utterance = utterance;

    public double LogLikelihood(int frame, int state) =>
        Math.ScaleB(Best(frame, state).LogLikelihood, -WaveletTreeModel.ScaleBits);

    public void Add(int frame, int state, float posterior)
    {
        if (state != Topology.PauseState || frame % PauseStep == 0)
        {
            int best = Best(frame, state).HiddenMarkovTree;
            HiddenMarkovTree tree = model.States[state][best];
            _passes[best].Downward(
                tree, _utterance!.Rows[frame], posterior, Sums[state][best] ??= new(tree.LevelCount));
        }
    }

    private (double LogLikelihood, int HiddenMarkovTree) Best(int frame, int state) =>
        model.States[state].Select((tree, i) => (_passes[i].Upward(tree, _utterance!.Rows[frame]), i)).Max();
}
