namespace Earshot.Confidence;

/// <summary>The part of a model that a critic works from.</summary>
internal interface IVerifierModel
{
    /// <summary>The acoustic states that the critic listens to.</summary>
    int[] States { get; }

    bool Suits(int wordCount, int stateCount);

    IUtteranceVerifier CreateVerifier(Model model);
}
