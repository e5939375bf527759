namespace Earshot.Compiling;

/// <summary>Insertion penalties and the transition scale of a compiled graph, in nats.</summary>
/// <param name="Word">For each word. More trades inserted words for dropped ones.</param>
/// <param name="Choice">
/// For each nat of choice that the grammar leaves before a word. Among many words, some word fits any sound.
/// </param>
/// <param name="Pause">For each pause between words. With less, pauses take the faint ends of words.</param>
/// <param name="SpeechFrame">
/// For each frame that is no pause. With less, a word's outer sounds take in the voices of the background.
/// </param>
/// <param name="TransitionScale">
/// Multiplies the phone model's costs of staying and leaving, which overlapping frames would otherwise outvote.
/// </param>
internal sealed record PathCosts(double Word, double Choice, double Pause, double SpeechFrame, double TransitionScale)
{
    /// <summary>A network's sequence criterion has weighed its pauses and transitions already.</summary>
    public static PathCosts Network { get; } = new(Word: 1, Choice: 1, Pause: 0, SpeechFrame: 0, TransitionScale: 0);

    /// <summary>For known words in clean speech.</summary>
    public static PathCosts Aligning { get; } = new(Word: 0, Choice: 0, Pause: 3, SpeechFrame: 0, TransitionScale: 1);

    public static PathCosts Listening { get; } =
        new(Word: 12, Choice: 3, Pause: 3, SpeechFrame: 2, TransitionScale: 2);
}
