using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Gmm;

/// <summary>
/// A GMM-HMM acoustic model, over a linear projection of each frame's MFCCs spliced with its neighbours'.
/// </summary>
internal sealed class GmmModel : IAcousticModel
{
    public const string Tag = "GAUS";
    private const string SpectraTag = "SPEC";

    public GmmModel(int context, AffineMap projection, GmmSet mixtures, AffineMap? spectra)
    {
        RequireProjection(context, projection);
        Require.That(projection.OutputCount == mixtures.Dimensions, "projection size");

        int bandCount = (2 * context + 1) * Frames.BandCount;
        Require.That(
            spectra is null || (spectra.InputCount, spectra.OutputCount) == (mixtures.Dimensions, bandCount),
            "size of the spectra");
        Context = context;
        Projection = projection;
        Mixtures = mixtures;
        Spectra = spectra;
    }

    /// <summary>The number of neighbours on each side.</summary>
    public int Context { get; }

    public AffineMap Projection { get; }

    public GmmSet Mixtures { get; }

    /// <summary>
    /// The way back, if the model has it: from features to the likeliest bands of the frames that they span, in Q8.
    /// </summary>
    public AffineMap? Spectra { get; }

    public int StateCount => Mixtures.StateCount;

    public string? CompensatorObstacle =>
        Spectra is null ? "this model lacks the spectra of its means; train or quantize it again" : null;

    /// <summary>Checks a map of spliced cepstra. It must ignore their padding, which is arbitrary.</summary>
    public static void RequireProjection(int context, AffineMap projection)
    {
        Require.Within(context, 0, Cepstra.MaxContext, "context");
        Require.That(projection.InputCount == Cepstra.PaddedStackLength(context), "projection size");
        for (int row = 0; row < projection.OutputCount; row++)
        {
            ReadOnlySpan<short> weights = projection.Weights.AsSpan(row * projection.InputCount, projection.InputCount);
            Require.That(!weights[Cepstra.StackLength(context)..].ContainsAnyExcept((short)0), "projection padding");
        }
    }

    public static GmmModel Read(SectionReader file)
    {
        (int context, AffineMap projection) = (file[Tag].Int(), file[Tag].Map(GmmSet.FeatureLimit));
        AffineMap? spectra = file.Has(SpectraTag) ? file[SpectraTag].NarrowMap() : null;
        return new GmmModel(context, projection, GmmSet.Read(file[Tag], projection.OutputCount), spectra);
    }

    public void Write(SectionWriter file)
    {
        file.Section(Tag, () =>
        {
            file.Int(Context);
            file.Map(Projection);
            Mixtures.Write(file);
        });
        if (Spectra is not null)
        {
            file.Section(SpectraTag, () => file.NarrowMap(Spectra));
        }
    }

    public AcousticModelSummary Describe() => new(
        $"{Mixtures.BaseCostsQ8.Length} Gaussians of {Mixtures.Bits} bits in {StateCount} states",
        Mixtures.Bits,
        Mixtures.Dimensions,
        2 * Context + 1,
        Mixtures.BaseCostsQ8.Length);

    public IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null) => new GmmScorer(this, math);

    public IModelCompensator CreateCompensator(FrontEnd frontEnd) => Spectra is null
        ? throw new NotSupportedException(CompensatorObstacle)
        : new LogAddScorer(this, frontEnd.Mfcc.Dct, frontEnd.Math);
}
