namespace Earshot.Tools.Training;

/// <summary>What a user may choose about a training run.</summary>
internal sealed record TrainingSettings
{
    public int Seed { get; init; } = 1;

    /// <summary>
    /// A state lasts at least one of the scorer's frames, so this is also the shortest word. Null leaves it to the
    /// recordings.
    /// </summary>
    public int? StatesPerWord { get; init; }

    /// <summary>The most Gaussians in a word's state. States with little data get fewer.</summary>
    public int Gaussians { get; init; } = 12;

    /// <summary>Passes of discriminative training, each over new takes of the clips.</summary>
    public int Epochs { get; init; } = 20;

    /// <summary>Allow several words in an utterance, even if no transcript has more than one.</summary>
    public bool Loop { get; init; }
}
