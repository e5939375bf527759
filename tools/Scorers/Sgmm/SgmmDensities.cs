using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.Sgmm;
using Earshot.FixedPoint;
using Earshot.Serialization;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>What all states share in one class.</summary>
/// <param name="LogWeight">In the UBM.</param>
/// <param name="Mean">In the UBM, whose covariance is the class's own (Lu, eq. 17).</param>
/// <param name="Root">The Cholesky factor of Σ.</param>
/// <param name="Projection">M, whose first column is the mean of a vector that is otherwise zero.</param>
/// <param name="WeightProjection">w.</param>
internal sealed record SharedClass(
    double LogWeight,
    Vector<double> Mean,
    Matrix<double> Root,
    Matrix<double> Projection,
    Vector<double> WeightProjection)
{
    public Matrix<double> Covariance => Root.TransposeAndMultiply(Root);
}

/// <summary>A sub-state.</summary>
/// <param name="LogWeight">Among those of its state.</param>
/// <param name="Vector">v, whose first value is 1.</param>
internal sealed record Substate(double LogWeight, Vector<double> Vector);

/// <summary>The master of an <see cref="SgmmModel"/>.</summary>
internal sealed record SgmmDensities(SharedClass[] Classes, Substate[][] States, double PhaseFactor) : IDensities
{
    /// <summary>Keeps a damaged master's covariances invertible.</summary>
    private const double LeastRoot = 1e-3;

    public string Tag => SgmmModel.Tag;

    public int Width => Classes[0].Mean.Count;

    /// <summary>The length of a vector: the subspace's size, and 1.</summary>
    public int Length => Classes[0].WeightProjection.Count;

    public int ParameterCount =>
        Classes.Length * (Width * (Width + 1) / 2 + (Width + 1) * Length)
            + States.Skip(1).Sum(own => own.Length) * (Length - 1);

    public static SgmmDensities Read(FieldReader fields, int width)
    {
        Require.Within(width, 1, GmmSet.MaxDimensions, "number of features");
        int length = fields.Count(SgmmModel.MaxSubspace + 1, "size of the subspace");
        T[] Many<T>(int most, string what, Func<T> read) =>
            [.. Enumerable.Range(0, fields.Count(most, what)).Select(_ => read())];
        SharedClass[] classes = Many(SgmmModel.MaxClasses, "number of classes", () => new SharedClass(
            fields.Vector(1)[0],
            fields.Vector(width),
            fields.Matrix(width, width).LowerTriangle(),
            fields.Matrix(width, length),
            fields.Vector(length)));
        Require.That(classes.All(own => own.Root.Diagonal().Minimum() >= LeastRoot), "covariances");
        Substate ReadSubstate() => new(fields.Vector(1)[0], fields.Vector(length));
        Substate[][] states = Many(
            ushort.MaxValue, "number of states", () => Many(SgmmModel.MaxSubstates, "sub-states", ReadSubstate));
        return new(classes, states, fields.Vector(1)[0]);
    }

    public IDensityScorer CreateScorer(FrontEnd frontEnd) => new SgmmAccumulator(new SgmmLayout(this, frontEnd));

    public ObservationModel Quantize(FeatureSet features, int bits, Rounder rounder)
    {
        Substate[] substates = [.. States.SelectMany(own => own)];
        IEnumerable<Vector<double>> projections = Classes.SelectMany(own =>
            own.Projection.EnumerateColumns().Select((column, i) => i == 0 ? column - own.Mean : column));
        return new SgmmModel(features, new SgmmTables(
            Array.ConvertAll(Classes, own => rounder.CostQ8(own.LogWeight)),
            rounder.Pack(Classes.Select(own => own.Mean), bits: 16),
            rounder.Pack(Classes.SelectMany(own => own.Root.EnumerateRows()), bits),
            rounder.Pack(projections, bits),
            rounder.Pack(Classes.Select(own => own.WeightProjection), bits: 16),
            Array.ConvertAll(States, own => (ushort)own.Length),
            Array.ConvertAll(substates, own => rounder.CostQ8(own.LogWeight)),
            rounder.Pack(substates.Select(own => own.Vector), bits),
            (int)Math.Round(PhaseFactor * Fixed.OneQ8)));
    }

    public void Write(SectionWriter file)
    {
        file.Ints(Length, Classes.Length);
        foreach (SharedClass own in Classes)
        {
            file.Vector([own.LogWeight]);
            file.Vector(own.Mean);
            file.Matrix(own.Root);
            file.Matrix(own.Projection);
            file.Vector(own.WeightProjection);
        }

        file.Int(States.Length);
        foreach (Substate[] state in States)
        {
            file.Int(state.Length);
            foreach (Substate substate in state)
            {
                file.Vector([substate.LogWeight]);
                file.Vector(substate.Vector);
            }
        }

        file.Vector([PhaseFactor]);
    }
}
