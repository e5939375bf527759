using Earshot.Endpointing;
using Earshot.Serialization;

namespace Earshot.Decoding;

/// <summary>A model's beam, acoustic scale and endpointing.</summary>
internal sealed record SearchSettings
{
    public SearchSettings(int beamQ8, int acousticScaleQ15, EndpointSettings pause)
    {
        Require.Within(beamQ8, 1, ViterbiDecoder.WidestBeamQ8, "beam");
        Require.Within(acousticScaleQ15, 1, short.MaxValue, "acoustic scale");
        BeamQ8 = beamQ8;
        AcousticScaleQ15 = acousticScaleQ15;
        Endpoint = pause;
    }

    /// <summary>A path this far behind the best is pruned.</summary>
    public int BeamQ8 { get; }

    /// <summary>
    /// Frames overlap, so their costs count the same evidence many times. This turns them into log odds.
    /// </summary>
    public int AcousticScaleQ15 { get; }

    public EndpointSettings Endpoint { get; }

    public static SearchSettings Read(FieldReader fields) =>
        new(fields.Int(), fields.Int(), new EndpointSettings(fields.Int(), fields.Int()));

    public void Write(SectionWriter file) => file.Ints(BeamQ8, AcousticScaleQ15, Endpoint.Frames, Endpoint.DepthQ8);
}
