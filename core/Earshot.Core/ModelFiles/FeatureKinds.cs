using Earshot.Acoustics.Hmm2;
using Earshot.Acoustics.Observations;
using Earshot.Acoustics.WaveletTree;
using Earshot.Serialization;

namespace Earshot.ModelFiles;

/// <summary>The registry of feature blocks.</summary>
internal static class FeatureKinds
{
    public static FeatureSet Read(FieldReader fields)
    {
        int count = fields.Int();
        Require.Within(count, 1, FeatureSet.MaxBlocks, "number of feature blocks");
        var blocks = new IFeatureBlock[count];
        foreach (ref IFeatureBlock block in blocks.AsSpan())
        {
            block = (FeatureKind)fields.Int() switch
            {
                FeatureKind.Lda => LdaBlock.Read(fields),
                (FeatureKind.Formants or FeatureKind.Subbands) and var kind =>
                    new FormantBlock(kind, FrequencyChains.Read(fields)),
                var kind => CreateFixed(kind),
            };
        }

        return new FeatureSet(blocks);
    }

    /// <summary>A block of a kind for which nothing is learned.</summary>
    public static IFeatureBlock CreateFixed(FeatureKind kind) => kind switch
    {
        FeatureKind.Mfcc => new MfccBlock(),
        FeatureKind.Ff2 => new Ff2Block(),
        FeatureKind.Index => new IndexBlock(),
        FeatureKind.Mean9 or FeatureKind.Mean2s or FeatureKind.Energy2s => new RunningMeanBlock(kind),
        FeatureKind.Wavelets => new WaveletBlock(),
        _ => throw new InvalidDataException("bad kind of feature"),
    };
}
