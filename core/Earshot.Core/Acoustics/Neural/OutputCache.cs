using Earshot.Nnet;

namespace Earshot.Acoustics.Neural;

/// <summary>An output layer that computes a pdf's cost when it is asked for, and keeps the last of each.</summary>
internal sealed class OutputCache(Int8Linear output)
{
    private readonly (int Step, int CostQ8)[] _costs = new (int, int)[output.OutputCount];

    public void Clear() => _costs.AsSpan().Fill((-1, 0));

    public bool TryGet(int step, int pdf, out int costQ8)
    {
        (int known, costQ8) = _costs[pdf];
        return known == step;
    }

    public int Compute(int step, int pdf, ReadOnlySpan<short> embedding) =>
        (_costs[pdf] = (step, -output.Apply(embedding, pdf))).CostQ8;
}
