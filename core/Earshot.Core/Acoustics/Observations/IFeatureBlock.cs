using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Observations;

/// <summary>
/// A part of an observation vector. Its values lie within ±<c>GmmSet.FeatureLimit</c>, scaled so that they
/// spread by about <see cref="FeatureSet.Unit"/>. It is immutable.
/// </summary>
internal interface IFeatureBlock
{
    FeatureKind Kind { get; }

    int Width { get; }

    /// <summary>The frames on each side that a frame's values depend on.</summary>
    int Context { get; }

    /// <summary>Fills <see cref="Width"/> columns of each row.</summary>
    void Extract(FeatureFrames frames, LogMath math, FeatureRows rows, int column);

    /// <summary>Writes what was learned for it, if anything.</summary>
    void Write(SectionWriter file)
    {
    }
}
