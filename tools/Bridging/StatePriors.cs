using Earshot.Acoustics.Tied;

namespace Earshot.Tools.Bridging;

/// <summary>The states' priors, as counts of aligned frames. One that is never seen counts as half a frame.</summary>
internal sealed class StatePriors
{
    private readonly float[] _counts;

    /// <summary>For each codebook: its states, and the running total of their counts.</summary>
    private readonly (int[] States, float[] Totals)[] _codebooks;

    public StatePriors(TiedMixtureModel model, LabelledFrame[] frames)
    {
        _counts = [.. Enumerable.Repeat(0.5f, model.StateCount)];
        foreach (LabelledFrame frame in frames)
        {
            _counts[frame.State]++;
        }

        _codebooks =
        [
            .. Enumerable.Range(0, model.StateCount)
                .GroupBy(state => model.StateCodebooks[state])
                .OrderBy(own => own.Key)
                .Select(states =>
                {
                    float total = 0;
                    return (states.ToArray(), states.Select(state => total += _counts[state]).ToArray());
                }),
        ];
    }

    public float CountOfState(int state) => _counts[state];

    public float CountOfCodebook(int codebook) => _codebooks[codebook].Totals[^1];

    /// <summary>The state at a share, from 0 to 1, of a codebook's frames.</summary>
    public int Draw(int codebook, double share)
    {
        (int[] states, float[] totals) = _codebooks[codebook];
        int found = Array.BinarySearch(totals, (float)(share * totals[^1]));
        return states[found < 0 ? ~found : found];
    }
}
