using Earshot.Arithmetic;

namespace Earshot;

/// <summary>What was heard in one utterance.</summary>
public sealed record Recognition
{
    private readonly int _confidenceQ15;

    internal Recognition(string text, TimeSpan start, TimeSpan end, int confidenceQ15)
    {
        Text = text;
        Start = start;
        End = end;
        _confidenceQ15 = confidenceQ15;
    }

    /// <summary>The words, in lower case, with single spaces between them.</summary>
    public string Text { get; }

    /// <summary>When the first word began, from the start of the stream.</summary>
    public TimeSpan Start { get; }

    /// <summary>When the last word ended, from the start of the stream.</summary>
    public TimeSpan End { get; }

    /// <summary>
    /// From 0 to 1: the chance that these words were said as a command, and not others, or talk, or noise.
    /// </summary>
    public double Confidence => (double)_confidenceQ15 / Fixed.OneQ15;

    /// <summary>What the speaker wants. In a model of plain words, each command is its own intent.</summary>
    public string Intent => Text;
}
