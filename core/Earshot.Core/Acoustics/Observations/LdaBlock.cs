using Earshot.Acoustics.Gmm;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Observations;

/// <summary>A learned linear projection of a frame's MFCCs, spliced with its neighbours'.</summary>
internal sealed class LdaBlock : IFeatureBlock
{
    private readonly AffineMap _projection;

    public LdaBlock(int context, AffineMap projection)
    {
        GmmModel.RequireProjection(context, projection);
        Require.Within(projection.OutputCount, 1, GmmSet.MaxDimensions, "projection size");
        (Context, _projection) = (context, projection);
    }

    public FeatureKind Kind => FeatureKind.Lda;

    public int Width => _projection.OutputCount;

    public int Context { get; }

    public static LdaBlock Read(FieldReader fields) => new(fields.Int(), fields.Map(GmmSet.FeatureLimit));

    public void Extract(FeatureFrames frames, LogMath math, FeatureRows rows, int column)
    {
        for (int frame = 0; frame < rows.FrameCount; frame++)
        {
            _projection.Apply(frames.Cepstra.Stack(frame, Context), rows[frame][column..]);
        }
    }

    public void Write(SectionWriter file)
    {
        file.Int(Context);
        file.Map(_projection);
    }
}
