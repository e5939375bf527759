using Earshot.Control;
using Earshot.Host.Actions.Steps;
using Earshot.Text;

namespace Earshot.Host.Actions;

/// <summary>The runner of the actions that change the recognizer.</summary>
/// <param name="tryCompile">Runs the replacement of a list, now or later; false if it has no room for more.</param>
internal sealed class DialogActions(Controller controller, GrammarLog log, Func<Action, bool> tryCompile)
{
    /// <summary>Some action has failed or was dropped, with a warning.</summary>
    public bool HasFailures { get; private set; }

    /// <summary>The intents change at once, and so before the next sample is heard.</summary>
    public void Perform(Configuration configuration, Recognition heard)
    {
        foreach (OrderStep step in configuration.StepsFor(heard).OfType<OrderStep>())
        {
            if (step.Order.List is null)
            {
                Obey(step, heard);
            }
            else if (!tryCompile(() => Obey(step, heard)))
            {
                Fail(step, $"the list {step.Order.List} stays as it is, as too many changes wait already");
            }
        }
    }

    private void Obey(OrderStep step, Recognition heard)
    {
        try
        {
            controller.Obey(step.For(heard), log.Show);
        }
        catch (InputException fault)
        {
            Fail(step, $"nothing was changed: {fault.Message.ReplaceLineEndings(" ")}");
        }
    }

    private void Fail(OrderStep step, string message)
    {
        HasFailures = true;
        log.Warn($"{step.Place}: {message}");
    }
}
