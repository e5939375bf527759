using Earshot.Features;
using Earshot.Tools.Hmm;

namespace Earshot.Tools.Training;

/// <summary>A training example: one augmented take, as the device would hear it.</summary>
internal sealed record Example(Cepstra Cepstra, Transcript Transcript)
{
    public Example Copy() => this with { Cepstra = Cepstra.Clone() };
}
