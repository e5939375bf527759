using Earshot.Acoustics.Observations;
using Earshot.Features;
using Earshot.FixedPoint;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Scorers;

/// <summary>
/// An utterance as densities see it: its observation vectors, and the frames that those were made from.
/// </summary>
internal sealed record Observations(FeatureRows Rows, FeatureFrames Frames)
{
    public int FrameCount => Rows.FrameCount;

    public static Observations Of(FeatureFrames frames, FeatureSet features, LogMath math)
    {
        var rows = new FeatureRows(frames.FramesReady, features.Width);
        features.Extract(frames, math, rows);
        return new(rows, frames);
    }

    /// <summary>The first values of a frame, in a master's units.</summary>
    public void Read(int frame, Span<float> values)
    {
        ReadOnlySpan<short> row = Rows[frame];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = (float)row[i] / FeatureSet.Unit;
        }
    }

    public Vector<double> VectorOf(int frame, int width) =>
        Vector<double>.Build.Dense(width, i => (double)Rows[frame][i] / FeatureSet.Unit);
}
