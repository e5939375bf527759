using Earshot.Endpointing;
using Earshot.FixedPoint;
using Earshot.Semantics;
using Earshot.WakeWord;

namespace Earshot;

/// <summary>A command or a wake phrase, as it was heard.</summary>
public sealed record Recognition
{
    private readonly int _confidenceQ15;

    internal Recognition(
        string text,
        Interpretation meaning,
        TimeSpan start,
        TimeSpan end,
        int confidenceQ15,
        UtteranceSpan utterance = default)
    {
        Utterance = utterance;
        Text = text;
        Intent = meaning.Intent;
        Slots = meaning.Slots;
        Values = meaning.Values;
        Start = start;
        End = end;
        _confidenceQ15 = confidenceQ15;
    }

    /// <summary>The words, in lower case, with single spaces between them.</summary>
    public string Text { get; }

    /// <summary>When the first word began, from the start of the stream.</summary>
    public TimeSpan Start { get; internal init; }

    /// <summary>When the last word ended, from the start of the stream.</summary>
    public TimeSpan End { get; internal init; }

    /// <summary>
    /// From 0 to 1: the probability that these words were said as a command, and not others, or talk, or noise.
    /// </summary>
    public double Confidence => (double)_confidenceQ15 / Fixed.OneQ15;

    /// <summary>
    /// What the speaker wants: the name of a grammar's public rule. In a model of plain words or phrases, each command
    /// is its own intent.
    /// </summary>
    public string Intent { get; }

    /// <summary>
    /// The words that each of a grammar's tags marks, by the tag's name, in the order in which they were spoken. A slot
    /// that got no words is absent.
    /// </summary>
    public IReadOnlyDictionary<string, string> Slots { get; }

    /// <summary>
    /// What each of the <see cref="Slots"/> stands for: a number for a range, the value that the grammar or a list
    /// gives its words, and otherwise the words. A grammar's fixed values are here too, though no words fill them.
    /// </summary>
    public IReadOnlyDictionary<string, SlotValue> Values { get; internal init; }

    /// <summary>
    /// For each of the <see cref="Slots"/>, the probability that a command was given and that this slot is right. It is
    /// never under the <see cref="Confidence"/>, so the lowest shows which slot to ask about.
    /// </summary>
    public IReadOnlyDictionary<string, double> SlotConfidence
    {
        get
        {
            Dictionary<string, double> confidences = [];
            foreach (string name in Slots.Keys)
            {
                int ownQ15 = confidences.Count < SlotConfidencesQ15.Length ? SlotConfidencesQ15[confidences.Count] : 0;
                confidences[name] = (double)Math.Max(ownQ15, _confidenceQ15) / Fixed.OneQ15;
            }

            return confidences;
        }
    }

    /// <summary>
    /// The next likeliest readings, best first: up to <see cref="RecognizerOptions.Alternatives"/>, and none that the
    /// search found far worse.
    /// </summary>
    public IReadOnlyList<Recognition> Alternatives => Readings ?? [];

    /// <summary>Null if no <see cref="Alternatives"/> were asked for.</summary>
    internal Recognition[]? Readings { get; init; }

    internal int[] SlotConfidencesQ15 { get; init; } = [];

    internal EventKind Kind { get; init; }

    internal UtteranceSpan Utterance { get; }

    /// <summary>Compares what was heard, with the slots by their contents, and not which event it raised.</summary>
    public bool Equals(Recognition? other) =>
        other is not null
        && Text == other.Text
        && Start == other.Start
        && End == other.End
        && _confidenceQ15 == other._confidenceQ15
        && Intent == other.Intent
        && Interpretation.AreEqual(Slots, other.Slots)
        && Interpretation.AreEqual(Values, other.Values);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Text, Start.Ticks);
}
