using Earshot.Features;
using Earshot.Graph;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>A lesson or a variation of it, after the stages that no method but the equaliser changes.</summary>
/// <param name="BandsQ8">For each frame, cleaned and padded.</param>
/// <param name="Sentence">The paths that say its words.</param>
internal sealed record Exercise(short[][] BandsQ8, DecodingGraph Sentence)
{
    /// <summary>The cepstra that the device would make of the bands.</summary>
    public Cepstra ToCepstra(FrontEnd features)
    {
        var cepstra = new Cepstra(BandsQ8.Length);
        Span<short> correctedQ8 = stackalloc short[Frames.BandStride];
        for (int frame = 0; frame < BandsQ8.Length; frame++)
        {
            BandsQ8[frame].CopyTo(correctedQ8);
            features.Corrections?.Apply(correctedQ8, features.Math);
            features.Mfcc.Dct.Apply(correctedQ8, cepstra[frame]);
        }

        cepstra.Complete(BandsQ8.Length);
        return cepstra;
    }
}
