using Earshot.Serialization;

namespace Earshot.Confidence;

/// <summary>The parameters of an <see cref="IUtteranceVerifier"/>, which are part of a model.</summary>
internal interface IVerifierModel
{
    /// <summary>The section of the model file that its fields open.</summary>
    string Tag { get; }

    /// <summary>The acoustic model's states that the verifier will have scored.</summary>
    int[] States { get; }

    /// <summary>The weights of its network, if it has one.</summary>
    int WeightCount { get; }

    bool Suits(int wordCount, int stateCount);

    IUtteranceVerifier CreateVerifier(Model model);

    void Write(SectionWriter file);
}
