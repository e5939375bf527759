using Earshot.Acoustics.Gfa;
using Earshot.Acoustics.Hmm2;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Sgmm;
using Earshot.Acoustics.WaveletTree;
using Earshot.Serialization;
using Earshot.Tools.Scorers;
using Earshot.Tools.Scorers.Diagonal;
using Earshot.Tools.Scorers.Gfa;
using Earshot.Tools.Scorers.Hmm2;
using Earshot.Tools.Scorers.Sgmm;
using Earshot.Tools.Scorers.WaveletTree;

namespace Earshot.Tools.Masters;

/// <summary>
/// A kind of densities. A new one is a folder in the core, one under <c>Scorers</c>, and a line here.
/// </summary>
/// <param name="Name">For <c>train --scorer</c>.</param>
/// <param name="Tag">That of its sections.</param>
/// <param name="UsualFeatures">In the form of <c>train --features</c>.</param>
/// <param name="Read">Takes its section after the features, and their number.</param>
internal sealed record ScorerKind(
    string Name,
    string Tag,
    string UsualFeatures,
    Func<TrainingData, ScorerSettings, IDensities> Train,
    Func<FieldReader, int, IDensities> Read)
{
    public static ScorerKind Gmm { get; } =
        new("gmm", DiagonalModel.Tag, "lda", DiagonalDensities.Train, DiagonalDensities.Read);

    public static ScorerKind Gfa { get; } = new("gfa", GfaModel.Tag, "mfcc", GfaTrainer.Train, GfaDensities.Read);

    public static ScorerKind Sgmm { get; } = new("sgmm", SgmmModel.Tag, "mfcc", SgmmTrainer.Train, SgmmDensities.Read);

    public static ScorerKind Hmm2 { get; } =
        new("hmm2", Hmm2Model.Tag, "ff2,index", Hmm2Trainer.Train, Hmm2Densities.Read);

    public static ScorerKind Trees { get; } = new(
        "wavelet-tree", WaveletTreeModel.Tag, "wavelets", TreeTrainer.Train, (fields, _) => TreeDensities.Read(fields));

    public static ScorerKind[] All { get; } = [Gmm, Gfa, Sgmm, Hmm2, Trees];
}
