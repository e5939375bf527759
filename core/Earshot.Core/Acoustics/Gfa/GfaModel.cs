using Earshot.Acoustics.Gmm;
using Earshot.Acoustics.Observations;
using Earshot.FixedPoint;
using Earshot.Serialization;

namespace Earshot.Acoustics.Gfa;

/// <summary>
/// A generative factor-analysed HMM (Yao, chapter 3): y = Λx + a state's diagonal Gaussians, where x has a small
/// mixture of its own. A word's states share Λ and that mixture; the pause has neither.
/// </summary>
internal sealed class GfaModel : ObservationModel
{
    public const string Tag = "GFAH";
    public const int MaxFactors = 8;
    public const int MaxLatentGaussians = 8;

    /// <summary>Pairs of a state's Gaussian and a latent one. Each is expanded in memory.</summary>
    public const int MaxPairs = 1 << 17;

    /// <summary>In place of a word, for a state that is a plain mixture.</summary>
    public const int NoWord = -1;

    private readonly PackedMatrix _loadings;
    private readonly PackedMatrix _latents;
    private readonly short[] _latentCostsQ8;

    /// <param name="words">That of each state.</param>
    /// <param name="loadings">Λᵀ of each word.</param>
    /// <param name="latents">
    /// For each word and latent Gaussian: its mean, and then Fᵀ, where F Fᵀ is its covariance.
    /// </param>
    /// <param name="latentCostsQ8">−ln of their weights.</param>
    public GfaModel(
        FeatureSet features,
        GmmSet mixtures,
        short[] words,
        PackedMatrix loadings,
        PackedMatrix latents,
        short[] latentCostsQ8)
        : base(Tag, features)
    {
        FactorCount = latents.ColumnCount;
        int wordCount = loadings.RowCount / FactorCount;
        Require.That(mixtures.Dimensions == features.PaddedWidth && !features.NeedsWaveform, "number of features");
        Require.Within(FactorCount, 1, MaxFactors, "number of factors");
        Require.That(wordCount > 0 && loadings.ColumnCount == mixtures.Dimensions, "size of the loadings");
        Require.Table(words, mixtures.StateCount, NoWord, wordCount - 1, "word of a state");
        LatentCount = latentCostsQ8.Length / wordCount;
        Require.Within(LatentCount, 1, MaxLatentGaussians, "number of latent Gaussians");
        Require.That(latents.RowCount == latentCostsQ8.Length * (FactorCount + 1), "number of latent Gaussians");
        Require.That(mixtures.BaseCostsQ8.Length * LatentCount <= MaxPairs, "number of Gaussians");
        (Mixtures, Words, _loadings, _latents, _latentCostsQ8) = (mixtures, words, loadings, latents, latentCostsQ8);
    }

    public GmmSet Mixtures { get; }

    public short[] Words { get; }

    /// <summary>L, the dimensions of x.</summary>
    public int FactorCount { get; }

    /// <summary>The Gaussians in the mixture of x.</summary>
    public int LatentCount { get; }

    public override int StateCount => Mixtures.StateCount;

    public static GfaModel Read(FeatureSet features, FieldReader fields) => new(
        features,
        GmmSet.Read(fields, features.PaddedWidth),
        fields.Array<short>(),
        PackedMatrix.Read(fields),
        PackedMatrix.Read(fields),
        fields.Array<short>());

    public FixedMatrix LoadingsOf(int word) => _loadings.Unpack(word * FactorCount, FactorCount);

    public LatentGaussian LatentOf(int word, int latent)
    {
        int index = word * LatentCount + latent, firstRow = index * (FactorCount + 1);
        return new(_latentCostsQ8[index], _latents.Unpack(firstRow, 1), _latents.Unpack(firstRow + 1, FactorCount));
    }

    public override IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null) =>
        new GfaScorer(this, math);

    public override AcousticModelSummary Describe() => Summary(
        $"{FactorCount} factors with {LatentCount} Gaussians a word, and {Mixtures.BaseCostsQ8.Length} Gaussians",
        Mixtures.Bits,
        Mixtures.BaseCostsQ8.Length);

    protected override void WriteDensities(SectionWriter file)
    {
        Mixtures.Write(file);
        file.Array(Words);
        _loadings.Write(file);
        _latents.Write(file);
        file.Array(_latentCostsQ8);
    }
}

/// <summary>A Gaussian of a word's latent mixture.</summary>
/// <param name="CostQ8">−ln of its weight.</param>
/// <param name="Mean">ξ, as one row.</param>
/// <param name="Root">Fᵀ, where F Fᵀ is its covariance.</param>
internal sealed record LatentGaussian(int CostQ8, FixedMatrix Mean, FixedMatrix Root);
