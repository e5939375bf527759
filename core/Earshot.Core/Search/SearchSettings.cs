using Earshot.Arithmetic;

namespace Earshot.Search;

/// <summary>How widely a model is searched, and how its results are judged.</summary>
internal sealed record SearchSettings
{
    public SearchSettings(int beamQ8, int acousticScaleQ15, int thresholdQ15)
    {
        Require.Within(beamQ8, 1, ViterbiSearch.WidestBeamQ8, "beam");
        Require.Within(acousticScaleQ15, 1, short.MaxValue, "acoustic scale");
        Require.Within(thresholdQ15, 0, Fixed.OneQ15, "threshold");
        BeamQ8 = beamQ8;
        AcousticScaleQ15 = acousticScaleQ15;
        ThresholdQ15 = thresholdQ15;
    }

    /// <summary>A path this far behind the best is dropped.</summary>
    public int BeamQ8 { get; }

    /// <summary>
    /// Frames overlap, so their costs count the same evidence many times. This turns them into log odds.
    /// </summary>
    public int AcousticScaleQ15 { get; }

    /// <summary>The lowest confidence accepted, unless the user names another.</summary>
    public int ThresholdQ15 { get; }
}
