using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Observations;

/// <summary>The make-up of an observation vector: blocks of features, one appended to another.</summary>
internal sealed class FeatureSet
{
    /// <summary>The integer value that a master's 1 becomes.</summary>
    public const int Unit = Fixed.OneQ8;

    public const int MaxBlocks = 16;

    public FeatureSet(params IFeatureBlock[] blocks)
    {
        Require.Within(blocks.Length, 1, MaxBlocks, "number of feature blocks");
        Blocks = blocks;
        foreach (IFeatureBlock block in blocks)
        {
            (Width, Context) = (Width + block.Width, Math.Max(Context, block.Context));
            NeedsWaveform |= block.Kind == FeatureKind.Wavelets;
        }

        Require.That(!NeedsWaveform || blocks.Length == 1, "feature blocks");
    }

    public IFeatureBlock[] Blocks { get; }

    public int Width { get; }

    public int PaddedWidth => FeatureRows.Padded(Width);

    public int Context { get; }

    /// <summary>They are wavelet coefficients, which stand alone.</summary>
    public bool NeedsWaveform { get; }

    public void Extract(FeatureFrames frames, LogMath math, FeatureRows rows)
    {
        (rows.FrameCount, int column) = (frames.FramesReady, 0);
        foreach (IFeatureBlock block in Blocks)
        {
            block.Extract(frames, math, rows, column);
            column += block.Width;
        }
    }

    public void Write(SectionWriter file)
    {
        file.Int(Blocks.Length);
        foreach (IFeatureBlock block in Blocks)
        {
            file.Int((int)block.Kind);
            block.Write(file);
        }
    }
}
