using Earshot.Acoustics.Observations;
using Earshot.Serialization;

namespace Earshot.Tools.Scorers;

/// <summary>
/// The output densities of all states in floating point: the master of an <see cref="ObservationModel"/>.
/// </summary>
internal interface IDensities
{
    /// <summary>That of the integer model's section, which marks the master's too.</summary>
    string Tag { get; }

    /// <summary>
    /// The free parameters of the words' states, and those that all states share. Weights are not counted.
    /// </summary>
    int ParameterCount { get; }

    /// <summary>One that scores as the device does behind this front end.</summary>
    IDensityScorer CreateScorer(FrontEnd frontEnd);

    /// <param name="bits">8 or 16.</param>
    ObservationModel Quantize(FeatureSet features, int bits, Rounder rounder);

    void Write(SectionWriter file);
}

/// <summary>A scorer of <see cref="IDensities"/>, for one thread.</summary>
internal interface IDensityScorer
{
    void Load(Observations utterance);

    /// <summary>ln p(frame | state), up to the same constant as in the integer model.</summary>
    double LogLikelihood(int frame, int state);
}
