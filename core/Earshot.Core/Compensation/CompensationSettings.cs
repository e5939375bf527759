using Earshot.Serialization;

namespace Earshot.Compensation;

/// <summary>The limits of MMSE compensation with which a model was trained, and so must be run.</summary>
internal sealed record CompensationSettings
{
    public CompensationSettings(int nBest, int largestAttenuationQ8, int floorDepthQ8)
    {
        Require.Within(nBest, 1, SpeechPrior.MaxComponents, "N-best count");
        Require.Within(largestAttenuationQ8, 0, SpeechLevel.RangeQ8, "attenuation limit");
        Require.Within(floorDepthQ8, 0, SpeechLevel.RangeQ8, "band floor");
        NBest = nBest;
        LargestAttenuationQ8 = largestAttenuationQ8;
        FloorDepthQ8 = floorDepthQ8;
    }

    public int NBest { get; }

    /// <summary>
    /// The most that is taken off a band. Where noise masks the speech, a deeper estimate only flickers.
    /// </summary>
    public int LargestAttenuationQ8 { get; }

    /// <summary>
    /// A floor this far below the speech's level is added to each band, so that all silences look alike.
    /// </summary>
    public int FloorDepthQ8 { get; }

    public static CompensationSettings Read(FieldReader fields) => new(fields.Int(), fields.Int(), fields.Int());

    public void Write(SectionWriter file) => file.Ints(NBest, LargestAttenuationQ8, FloorDepthQ8);
}
