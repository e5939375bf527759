namespace Earshot.Endpointing;

/// <summary>The frames of an utterance in its stream, with the noise that was kept around its words.</summary>
/// <param name="FirstFrame">Negative if it began in the stream's margin.</param>
/// <param name="LastFrame">That of its endpoint.</param>
/// <param name="PreviousLastFrame">That of the utterance before it, or zero.</param>
internal readonly record struct UtteranceSpan(long FirstFrame, long LastFrame, long PreviousLastFrame = 0);
