using Earshot.Features;

namespace Earshot.Acoustics;

/// <summary>A scorer that is used for one utterance after another.</summary>
internal interface IAcousticScorer : IStateScorer
{
    /// <summary>Turns to a new utterance.</summary>
    void Load(Cepstra cepstra);
}
