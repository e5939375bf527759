using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Sgmm;

/// <summary>
/// A subspace GMM (Lu, eq. 7 and 8). All states share the classes of a universal background model (UBM), each with a
/// full covariance. A sub-state is one short vector v, whose first value is 1: its mean in class i is Mᵢv, and its
/// weights are softmax(wᵢᵀv).
/// </summary>
internal sealed class SgmmModel : ObservationModel
{
    public const string Tag = "SGMM";
    public const int MaxClasses = 256;
    public const int MaxSubspace = 40;
    public const int MaxSubstates = 64;

    /// <summary>Pairs of a sub-state and a class. A scorer keeps two costs for each.</summary>
    public const int MaxGaussians = 1 << 21;

    /// <summary>The classes that a frame is scored in. More take longer, and gain little.</summary>
    public const int SelectedClasses = 6;

    private readonly SgmmTables _tables;
    private readonly int[] _firstSubstates;

    public SgmmModel(FeatureSet features, SgmmTables tables)
        : base(Tag, features)
    {
        (int width, int classCount, int length) =
            (features.Width, tables.ClassCostsQ8.Length, tables.Vectors.ColumnCount);
        Require.Within(width, 1, GmmSet.MaxDimensions, "number of features");
        Require.Within(classCount, 1, MaxClasses, "number of classes");
        Require.Within(length, 2, MaxSubspace + 1, "size of the subspace");
        Require.That(Has(tables.Means, classCount, width), "means of the classes");
        Require.That(Has(tables.Roots, classCount * width, width), "covariances");
        Require.That(Has(tables.Projections, classCount * length, width), "mean projections");
        Require.That(Has(tables.WeightProjections, classCount, length), "weight projections");
        Require.Within(tables.SubstateCounts.Length, 1, ushort.MaxValue, "number of states");
        Require.AllWithin(tables.SubstateCounts, 1, MaxSubstates, "number of sub-states");
        _firstSubstates = new int[tables.SubstateCounts.Length + 1];
        for (int state = 0; state < tables.SubstateCounts.Length; state++)
        {
            _firstSubstates[state + 1] = _firstSubstates[state] + tables.SubstateCounts[state];
        }

        int substateCount = _firstSubstates[^1];
        Require.That(substateCount == tables.Vectors.RowCount, "number of sub-states");
        Require.That(substateCount == tables.SubstateCostsQ8.Length, "number of sub-states");
        Require.That(substateCount * classCount <= MaxGaussians, "number of Gaussians");
        Require.Within(tables.PhaseFactorQ8, 0, Mismatch.MaxPhaseFactorQ8, "phase factor");
        (_tables, Vectors, Classes) = (tables, tables.Vectors.Unpack(0, substateCount), new SgmmClass[classCount]);
        for (int i = 0; i < classCount; i++)
        {
            FixedMatrix root = tables.Roots.Unpack(i * width, width), covariance = new(width, width);
            covariance.SetProduct(root, root);
            FixedMatrix projection = tables.Projections.Unpack(i * length, length);
            Classes[i] = new SgmmClass(tables.ClassCostsQ8[i], tables.Means.Unpack(i, 1), covariance, projection);
        }

        static bool Has(PackedMatrix matrix, int rows, int columns) =>
            (matrix.RowCount, matrix.ColumnCount) == (rows, columns);
    }

    public SgmmClass[] Classes { get; }

    /// <summary>A row for each sub-state.</summary>
    public FixedMatrix Vectors { get; }

    public override int StateCount => _tables.SubstateCounts.Length;

    public override string? JudObstacle => Features.Blocks is [{ Kind: FeatureKind.Mfcc }]
        ? null
        : "the mismatch function holds for plain cepstra alone; train with --features mfcc";

    public static SgmmModel Read(FeatureSet features, FieldReader fields) => new(features, SgmmTables.Read(fields));

    public (int First, int End) SubstatesOf(int state) => (_firstSubstates[state], _firstSubstates[state + 1]);

    /// <summary>−ln of each Gaussian's weight in its state, by sub-state and class.</summary>
    public int[] WeightCostsQ8(LogMath math)
    {
        FixedMatrix projections = _tables.WeightProjections.Unpack(0, Classes.Length);
        int[] costsQ8 = new int[Vectors.RowCount * Classes.Length];
        for (int substate = 0; substate < Vectors.RowCount; substate++)
        {
            Span<int> own = costsQ8.AsSpan(substate * Classes.Length, Classes.Length);
            projections.Apply(Vectors[substate], own);
            foreach (ref int value in own)
            {
                value = -(value >> (FixedMatrix.FractionBits - 8));
            }

            int offsetQ8 = _tables.SubstateCostsQ8[substate] - math.CombineCostsQ8(own);
            foreach (ref int costQ8 in own)
            {
                costQ8 += offsetQ8;
            }
        }

        return costsQ8;
    }

    public override IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null) =>
        new SgmmScorer(this, math, mismatch: null);

    public override IAcousticScorer CreateJudScorer(FrontEnd frontEnd) => JudObstacle is null
        ? new SgmmScorer(this, frontEnd.Math, new Mismatch(frontEnd.Mfcc.Dct, _tables.PhaseFactorQ8, frontEnd.Math))
        : throw new NotSupportedException(JudObstacle);

    public override AcousticModelSummary Describe() => Summary(
        $"{Classes.Length} classes, a subspace of {Vectors.ColumnCount - 1}, and {Vectors.RowCount} sub-states",
        _tables.Vectors.Bits,
        Vectors.RowCount * Classes.Length);

    protected override void WriteDensities(SectionWriter file) => _tables.Write(file);
}

/// <summary>A class of the UBM.</summary>
/// <param name="CostQ8">−ln of its weight.</param>
/// <param name="Mean">One row.</param>
/// <param name="Projection">Mᵀ, with the mean taken off its first row, which keeps the sums small.</param>
internal sealed record SgmmClass(int CostQ8, FixedMatrix Mean, FixedMatrix Covariance, FixedMatrix Projection);
