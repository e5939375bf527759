using Earshot.Control;
using Earshot.Host.Actions;
using Earshot.Text;

namespace Earshot.Host.Listening;

/// <summary>All that <c>listen</c> reads from files, and reads again on request.</summary>
internal sealed record Setup(Configuration Configuration, ChosenModel Chosen, RecognizerOptions Options);

/// <summary>
/// The change to a new <see cref="Setup"/> while listening goes on: all of it, or nothing.
/// </summary>
internal sealed class Reloader(
    Setup first, RecognitionStream recognizer, Controller controller, ActionRunner actions, Action<string> report)
{
    private string[]? _initialIntents = first.Chosen.Intents;

    public static string ExplainRefusal(InputException fault) =>
        $"warning: not reloaded, and all stays as it was: {fault.Message.Replace("\n", "\nwarning: ")}";

    public void Reload(Func<Setup> read)
    {
        try
        {
            Setup next = read();
            (Model model, var compilation, string[] lists, string[]? intents) = next.Chosen;
            controller.Replace(model, compilation, lists, next.Options, () =>
            {
                actions.Reconfigure(next.Configuration);

                // Otherwise a dialog that is under way goes on.
                if (intents is null ? _initialIntents is not null : _initialIntents?.SequenceEqual(intents) is not true)
                {
                    recognizer.Activate(_initialIntents = intents);
                }
            });
            report(next.Configuration.HasDevicesOf(first.Configuration)
                ? "reloaded"
                : "warning: reloaded, but board, device, speaker and echo change only at a restart");
        }
        catch (InputException fault)
        {
            report(ExplainRefusal(fault));
        }
    }
}
