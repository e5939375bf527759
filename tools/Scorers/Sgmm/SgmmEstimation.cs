using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>
/// The priors of an SGMM's estimation, each as so many frames. With none, the likelihood never falls.
/// </summary>
/// <param name="Vector">Draws each vector towards zero.</param>
/// <param name="Projection">Draws M and w towards zero, but for their first columns.</param>
/// <param name="Covariance">Draws each covariance towards the classes' mean one.</param>
internal sealed record SgmmPriors(double Vector, double Projection, double Covariance);

/// <summary>The M-step of an SGMM (Lu, section 3.2). Each update is made with the others' results held still.</summary>
internal sealed class SgmmEstimation
{
    /// <summary>No direction is narrower: the device's integers would lose it.</summary>
    private const double LowestVariance = 0.004;

    /// <summary>Holds a parameter where it was if no frame says anything of it.</summary>
    private const double Inertia = 1e-3;

    private const int MostHalvings = 8;

    private readonly SgmmLayout _layout;
    private readonly SgmmPriors _priors;

    /// <summary>γ, by sub-state and class.</summary>
    private readonly Matrix<double> _counts;

    /// <summary>By class: Σγx, with a column for each sub-state; and Σγ E[xxᵀ].</summary>
    private readonly Matrix<double>[] _sums, _products;

    /// <summary>A row for each sub-state; and w, a row for each class.</summary>
    private readonly Matrix<double> _vectors, _weights;

    private readonly SharedClass[] _classes;

    public SgmmEstimation(SgmmLayout layout, SgmmStatistics statistics, SgmmPriors priors)
    {
        (_layout, _priors, _classes) = (layout, priors, [.. layout.Model.Classes]);
        _vectors = CreateMatrix.DenseOfRowVectors(layout.Substates.Select(own => own.Vector));
        _weights = CreateMatrix.DenseOfRowVectors(_classes.Select(own => own.WeightProjection));
        _counts = CreateMatrix.Dense<double>(_vectors.RowCount, _classes.Length);
        _sums = Array.ConvertAll(_classes, own => CreateMatrix.Dense<double>(own.Mean.Count, _vectors.RowCount));
        foreach (((int substate, int i), (double count, Vector<double> sum)) in statistics.Gaussians)
        {
            _counts[substate, i] = count;
            _sums[i].SetColumn(substate, sum);
        }

        _products = new Matrix<double>[_classes.Length];
        for (int i = 0; i < _classes.Length; i++)
        {
            // From the residuals about the old means to the values themselves.
            Matrix<double> projection = _classes[i].Projection;
            Matrix<double> cross = (_sums[i] * _vectors).TransposeAndMultiply(projection);
            _products[i] = statistics.Scatters[i] + cross + cross.Transpose()
                + (projection * Gram(_counts.Column(i))).TransposeAndMultiply(projection);
            _sums[i] += projection.TransposeAndMultiply(Weighted(_counts.Column(i)));
        }
    }

    /// <summary>The model as it now stands, with new weights for its sub-states.</summary>
    public SgmmDensities Result
    {
        get
        {
            Vector<double> counts = _counts.RowSums() + Inertia;
            Substate[] StateOf(int state)
            {
                (int first, int end) = _layout.SubstatesOf(state);
                double total = counts.SubVector(first, end - first).Sum();
                return
                [
                    .. Enumerable.Range(first, end - first).Select(i =>
                        new Substate(Math.Log(counts[i] / total), _vectors.Row(i))),
                ];
            }

            return _layout.Model with
            {
                Classes = [.. _classes.Select((own, i) => own with { WeightProjection = _weights.Row(i) })],
                States = [.. Enumerable.Range(0, _layout.Model.States.Length).Select(StateOf)],
            };
        }
    }

    /// <summary>A Newton step for each vector, in which the means' part is exact.</summary>
    public void UpdateVectors()
    {
        int length = _vectors.ColumnCount;
        Matrix<double>[] solved = Array.ConvertAll(_classes, own => own.Covariance.Cholesky().Solve(own.Projection));
        Matrix<double> curvatures = _counts * CreateMatrix.DenseOfRowArrays(
            solved.Zip(_classes, (own, shared) => own.TransposeThisAndMultiply(shared.Projection).ToRowMajorArray()));
        Matrix<double> slopes =
            _sums.Zip(solved, (sums, own) => sums.TransposeThisAndMultiply(own)).Aggregate((a, b) => a + b);
        for (int substate = 0; substate < _vectors.RowCount; substate++)
        {
            Matrix<double> curvature = Matrix<double>.Build.DenseOfRowMajor(length, length, curvatures.Row(substate));
            curvature += Ridge(_priors.Vector);
            _vectors.SetRow(
                substate, Improve(_vectors.Row(substate), _counts.Row(substate), slopes.Row(substate), curvature));
        }
    }

    /// <summary>Mᵢ = YᵢQᵢ⁻¹ (eq. 14 to 16).</summary>
    public void UpdateProjections()
    {
        for (int i = 0; i < _classes.Length; i++)
        {
            Matrix<double> gram = Gram(_counts.Column(i)) + Ridge(_priors.Projection)
                + CreateMatrix.DenseIdentity<double>(_vectors.ColumnCount) * Inertia;
            Matrix<double> cross = _sums[i] * _vectors + _classes[i].Projection * Inertia;
            _classes[i] = _classes[i] with { Projection = gram.Solve(cross.Transpose()).Transpose() };
        }
    }

    /// <summary>A Newton step for each w, all at once.</summary>
    public void UpdateWeights()
    {
        Matrix<double> ridge = Ridge(_priors.Projection);
        Matrix<double> LogSharesOf(Matrix<double> weights) =>
            CreateMatrix.DenseOfRowVectors(_vectors.TransposeAndMultiply(weights).EnumerateRows().Select(LogShares));
        double Objective(Matrix<double> weights) =>
            _counts.PointwiseMultiply(LogSharesOf(weights)).ColumnSums().Sum()
                - (weights * ridge).TransposeAndMultiply(weights).Trace() / 2;
        Vector<double> totals = _counts.RowSums();
        Matrix<double> expected =
            LogSharesOf(_weights).MapIndexed((substate, _, own) => totals[substate] * Math.Exp(own));
        Matrix<double> gradients = (_counts - expected).TransposeThisAndMultiply(_vectors) - _weights * ridge;
        Matrix<double> bounds = _counts.PointwiseMaximum(expected);
        Matrix<double> damping = ridge + CreateMatrix.DenseIdentity<double>(ridge.RowCount);
        Matrix<double> steps = CreateMatrix.DenseOfRowVectors(
            gradients.EnumerateRows().Select((gradient, i) => (Gram(bounds.Column(i)) + damping).Solve(gradient)));
        _weights.Add(steps * SafeShare(share => Objective(_weights + share * steps)), _weights);
    }

    public void UpdateCovariances()
    {
        Vector<double> counts = _counts.ColumnSums();
        Matrix<double>[] scatters = [.. _classes.Select((own, i) =>
        {
            Matrix<double> cross = (_sums[i] * _vectors).TransposeAndMultiply(own.Projection);
            return _products[i] - cross - cross.Transpose()
                + (own.Projection * Gram(_counts.Column(i))).TransposeAndMultiply(own.Projection);
        })];
        Matrix<double> usual = scatters.Aggregate((a, b) => a + b) / (counts.Sum() + Inertia);
        for (int i = 0; i < _classes.Length; i++)
        {
            Matrix<double> scatter = scatters[i] + usual * _priors.Covariance + _layout.Covariances[i] * Inertia;
            _classes[i] = _classes[i] with { Root = RootOf(scatter / (counts[i] + _priors.Covariance + Inertia)) };
        }
    }

    /// <summary>Eq. 18 and 19, the latter divided by Σγ, which the paper omits.</summary>
    public void UpdateUbm()
    {
        Vector<double> counts = _counts.ColumnSums() + Inertia;
        for (int i = 0; i < _classes.Length; i++)
        {
            Vector<double> sum = _classes[i].Projection * (_counts.Column(i) * _vectors) + _classes[i].Mean * Inertia;
            _classes[i] = _classes[i] with { LogWeight = Math.Log(counts[i] / counts.Sum()), Mean = sum / counts[i] };
        }
    }

    /// <summary>The Cholesky factor of a covariance whose eigenvalues have been floored.</summary>
    public static Matrix<double> RootOf(Matrix<double> covariance)
    {
        Evd<double> axes = ((covariance + covariance.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        Matrix<double> scaled =
            axes.EigenVectors.MapIndexed((_, i, own) => own * Math.Sqrt(Math.Max(axes.D[i, i], LowestVariance)));
        return scaled.TransposeAndMultiply(scaled).Cholesky().Factor;
    }

    private static Vector<double> LogShares(Vector<double> logits) => logits - Softmax.Apply([.. logits]);

    /// <summary>The share of a step, halved until the objective does not fall.</summary>
    private static double SafeShare(Func<double, double> objective)
    {
        double before = objective(0);
        return Enumerable.Range(0, MostHalvings)
            .Select(i => Math.ScaleB(1, -i))
            .FirstOrDefault(share => objective(share) >= before);
    }

    /// <summary>Ascends slopeᵀv − ½ vᵀ curvature v + Σᵢ γᵢ ln wᵢ(v), over all of v but its first value.</summary>
    private Vector<double> Improve(
        Vector<double> old, Vector<double> counts, Vector<double> slope, Matrix<double> curvature)
    {
        double Objective(Vector<double> v) => v * (slope - curvature * v / 2) + counts * LogShares(_weights * v);
        Vector<double> expected = counts.Sum() * LogShares(_weights * old).PointwiseExp();
        Vector<double> gradient = slope - curvature * old + (counts - expected) * _weights;
        Matrix<double> bounded = _weights.MapIndexed((i, _, own) => own * Math.Max(counts[i], expected[i]));
        Matrix<double> hessian = curvature + _weights.TransposeThisAndMultiply(bounded) + Ridge(Inertia);
        int free = old.Count - 1;
        Vector<double> step = CreateVector.DenseOfEnumerable(
            hessian.SubMatrix(1, free, 1, free).Solve(gradient.SubVector(1, free)).Prepend(0));
        return old + step * SafeShare(share => Objective(old + share * step));
    }

    /// <summary>On the diagonal, but for the first value of a vector, which is fixed.</summary>
    private Matrix<double> Ridge(double precision) =>
        CreateMatrix.DenseDiagonal(_vectors.ColumnCount, _vectors.ColumnCount, i => i == 0 ? 0 : precision);

    private Matrix<double> Weighted(Vector<double> counts) =>
        _vectors.MapIndexed((substate, _, own) => own * counts[substate]);

    /// <summary>Q = Σγvvᵀ.</summary>
    private Matrix<double> Gram(Vector<double> counts) => _vectors.TransposeThisAndMultiply(Weighted(counts));
}
