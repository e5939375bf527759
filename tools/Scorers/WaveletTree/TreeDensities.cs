using Earshot.Acoustics.Observations;
using Earshot.Acoustics.WaveletTree;
using Earshot.Serialization;

namespace Earshot.Tools.Scorers.WaveletTree;

/// <summary>The master of a <see cref="WaveletTreeModel"/>.</summary>
/// <param name="States">The trees of each HMM state.</param>
internal sealed record TreeDensities(HiddenMarkovTree[][] States) : IDensities
{
    private const int Length = 2 * WaveletTreeModel.LevelCount;

    public string Tag => WaveletTreeModel.Tag;

    public int ParameterCount => (States.Length - 1) * WaveletTreeModel.TreeCount * (3 * Length - 1);

    public static TreeDensities Read(FieldReader fields)
    {
        double[] Next(double unit, double lowest, double highest)
        {
            double[] values = [.. fields.Vector(Length) * unit];
            Require.That(values.All(value => value >= 0.99 * lowest && value <= highest), "tree");
            return values;
        }

        HiddenMarkovTree ReadTree(int _) => new(
            fields.Vector(1)[0],
            Next(FeatureSet.Unit, -short.MaxValue, short.MaxValue),
            Next(FeatureSet.Unit, HiddenMarkovTree.LowestDeviation, short.MaxValue),
            Next(1, HiddenMarkovTree.LeastProbability, 1 - HiddenMarkovTree.LeastProbability / 2));
        IEnumerable<int> trees =
            Enumerable.Range(0, WaveletTreeModel.TreeCount * fields.Count(ushort.MaxValue, "number of states"));
        return new([.. trees.Select(ReadTree).Chunk(WaveletTreeModel.TreeCount)]);
    }

    public IDensityScorer CreateScorer(FrontEnd frontEnd) => new TreeAccumulator(this);

    /// <summary>The deviations span 70 dB, so the values always take 16 bits.</summary>
    public ObservationModel Quantize(FeatureSet features, int bits, Rounder rounder) => new WaveletTreeModel(
        features,
        [
            .. from trees in States
               from index in Enumerable.Range(0, Length)
               let fields = Array.ConvertAll(trees, tree => FieldsOf(tree, index, rounder))
               from field in Enumerable.Range(0, WaveletTreeModel.FieldCount)
               from own in fields
               select own[field],
        ]);

    public void Write(SectionWriter file)
    {
        file.Int(States.Length);
        foreach (HiddenMarkovTree tree in States.SelectMany(trees => trees))
        {
            file.Vector([tree.LogWeight]);
            file.Vector(tree.Means.Select(mean => mean / FeatureSet.Unit));
            file.Vector(tree.Deviations.Select(deviation => deviation / FeatureSet.Unit));
            file.Vector(tree.FirstProbabilities);
        }
    }

    private static short[] FieldsOf(HiddenMarkovTree tree, int index, Rounder rounder)
    {
        (int level, int state) = int.DivRem(index, 2);
        double precision = WaveletTreeModel.PrecisionUnit / tree.Deviations[index];
        double own = level == 0 ? tree.LogWeight : 0;
        short rounded = rounder.Round(precision, 1, short.MaxValue);
        return
        [
            rounder.Round(tree.Means[index], -WaveletBlock.Limit, WaveletBlock.Limit),
            rounded,
            rounder.CostQ8(tree.LogPeakOf(index) + Math.Log(rounded / precision)),
            rounder.CostQ8(own + Math.Log(tree.Transition(level, 0, state))),
            rounder.CostQ8(own + Math.Log(tree.Transition(level, 1, state))),
        ];
    }
}
