using Earshot.Endpointing;
using Earshot.Noise;
using Earshot.WakeWord;

namespace Earshot.Decoding;

/// <summary>A word of a result.</summary>
/// <param name="FirstFrame">In the stream; negative in its first margin.</param>
/// <param name="EndFrame">The one after its last.</param>
/// <param name="ConfidenceQ15">The probability that it is right, given that the phrase is so on the whole.</param>
internal readonly record struct DecodedWord(int Word, long FirstFrame, long EndFrame, int ConfidenceQ15);

/// <summary>Other words than a result's.</summary>
/// <param name="BehindQ8">The log odds by which the search preferred the result.</param>
internal sealed record Reading(int[] Words, int BehindQ8);

/// <summary>A result of an <see cref="IPhraseDecoder"/>.</summary>
/// <param name="PhraseQ15">The probability that the phrase was said as a command, if perhaps with a wrong word.</param>
/// <param name="ConfidenceQ15">The probability that its meaning is right too.</param>
internal sealed record DecodedPhrase(DecodedWord[] Words, int PhraseQ15, int ConfidenceQ15, UtteranceSpan Utterance)
{
    /// <summary>The next likeliest, as many as were asked for.</summary>
    public Reading[] Alternatives { get; init; } = [];

    /// <summary>The log odds by which the search preferred it to any other words.</summary>
    public int MarginQ8 { get; init; }

    /// <summary>It fits better than no words at all.</summary>
    public bool IsAudible { get; init; } = true;

    /// <summary>These are only the words so far, and have no confidence.</summary>
    public bool IsPartial { get; init; }
}

/// <summary>
/// A decoder of one stream: frames go in, and it delivers the phrases in them, with their confidences.
/// </summary>
internal interface IPhraseDecoder
{
    /// <summary>Speech has begun and has not yet been answered.</summary>
    bool IsHearing { get; }

    /// <summary>No result that is still to come starts before this frame.</summary>
    long SettledFrame { get; }

    void Add(NoisyFrame frame);

    /// <summary>Delivers what is left at the end of the stream, and starts afresh.</summary>
    void Finish();

    /// <summary>The device has been woken: no talk before this frame counts against a command.</summary>
    void NoteWaking(long endFrame);

    /// <summary>
    /// Goes on with another grammar and other options, which also decide on speech that is under way. If it throws,
    /// nothing has changed.
    /// </summary>
    /// <param name="model">It has the same acoustics.</param>
    /// <param name="options">They choose the same kind of decoder.</param>
    void Switch(Model model, RecognizerOptions options, WakePhrase? wake);
}
