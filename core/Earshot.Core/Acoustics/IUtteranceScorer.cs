using Earshot.Frontend;

namespace Earshot.Acoustics;

/// <summary>A scorer that is used for one utterance after another.</summary>
internal interface IUtteranceScorer : IStateScorer
{
    /// <summary>Turns to a new utterance.</summary>
    void Load(Cepstra cepstra);
}
