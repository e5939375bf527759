using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers.Sgmm;

/// <summary>
/// The sufficient statistics of an SGMM, in terms of the pseudo-clean speech x and its residual r = x − Mv. Without a
/// distortion x is the observation itself, so plain EM and noise adaptive training share one M-step.
/// </summary>
internal sealed class SgmmStatistics(SgmmLayout layout)
{
    /// <summary>By sub-state and class, for those that have any: Σγ and Σγr.</summary>
    public Dictionary<(int Substate, int Class), (double Count, Vector<double> Sum)> Gaussians { get; } = [];

    /// <summary>By class: Σγ E[rrᵀ].</summary>
    public Matrix<double>[] Scatters { get; } =
        Array.ConvertAll(layout.Covariances, own => CreateMatrix.Dense<double>(own.RowCount, own.ColumnCount));

    public void Add((int Substate, int Class) key, double count, Vector<double> sum) =>
        Gaussians[key] = Gaussians.TryGetValue(key, out var old) ? (old.Count + count, old.Sum + sum) : (count, sum);

    public void Add(SgmmStatistics other)
    {
        foreach ((var key, (double count, Vector<double> sum)) in other.Gaussians)
        {
            Add(key, count, sum);
        }

        for (int i = 0; i < Scatters.Length; i++)
        {
            Scatters[i] += other.Scatters[i];
        }
    }
}
