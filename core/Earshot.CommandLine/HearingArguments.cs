using System.CommandLine;
using Earshot.Text;

namespace Earshot.CommandLine;

/// <summary>The options that say where a command may stand, and when it has ended.</summary>
internal sealed class HearingArguments
{
    private readonly Option<bool> _spot =
        new("--spot") { Description = "Hear the phrases anywhere, also inside running talk" };

    private readonly Option<double?> _pause = OptionKinds.Number(
        "--pause",
        "How long to wait after a whole phrase that could go on [default: the model's]",
        RecognizerOptions.ShortestPause.TotalSeconds,
        RecognizerOptions.LongestPause.TotalSeconds,
        "SECONDS");

    public HearingArguments(Command command)
    {
        command.Add(_spot);
        command.Add(_pause);
    }

    /// <summary>Passes on whether something is asked for that only a model which streams can do.</summary>
    /// <param name="source">The option, or the place in a file, that asks.</param>
    /// <exception cref="InputException">It is, and the model cannot.</exception>
    public static bool NeedsStreaming(bool isAsked, string source, Model model) =>
        !isAsked || model.CanStream ? isAsked : throw new InputException(
            $"{source}: this model hears only whole utterances; compile its grammar with the English network");

    /// <exception cref="InputException">The model cannot spot.</exception>
    public bool Spot(ParseResult call, Model model) => NeedsStreaming(call.GetValue(_spot), _spot.Name, model);

    /// <param name="otherSeconds">They stand if the option is not given.</param>
    public TimeSpan? Pause(ParseResult call, double? otherSeconds = null) =>
        (call.GetValue(_pause) ?? otherSeconds) is double seconds ? TimeSpan.FromSeconds(seconds) : null;
}
