namespace Earshot.Acoustics.Observations;

/// <summary>The kinds of <see cref="IFeatureBlock"/>. Files hold these numbers.</summary>
internal enum FeatureKind
{
    Lda,
    Mfcc,
    Ff2,
    Index,
    Mean9,
    Mean2s,
    Energy2s,
    Formants,
    Subbands,
    Wavelets,
}
