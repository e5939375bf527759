using Earshot.Compiling;
using Earshot.Control;
using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Host.Actions.Steps;

/// <summary>An action on the recognizer itself: it chooses the intents, replaces a list, or wakes.</summary>
internal sealed record OrderStep(Order Order, Place Place) : Step(Place)
{
    public const string IntentsVerb = "intents", ListVerb = "list", WakeVerb = "wake_up";

    public static OrderStep Read(TomlTable table, string verb)
    {
        Order order = verb switch
        {
            IntentsVerb => new()
            {
                Intents = ReadIntents(table),
                Seconds = table.Number("seconds", Order.ShortestSeconds, Order.LongestSeconds),
            },
            ListVerb => new() { List = table.Text(verb), File = table.FilePath("file") },
            _ => new() { Wakes = table.Flag(verb) is true },
        };
        if (verb == ListVerb)
        {
            table.Require("file");
        }

        return new OrderStep(order, table.PlaceOf(verb));
    }

    public static string[]? ReadIntents(TomlTable table) =>
        table.OneOrMoreTexts(
            IntentsVerb, $"the names of intents, as in [\"confirm\"], or \"{IntentNames.Any}\" for all");

    /// <summary>Notes a fault for each name that the model or its grammar lacks.</summary>
    public void Check(Model model, Compilation? compilation, Faults faults)
    {
        foreach (string fault in IntentNames.Explain(model, Order.Intents ?? []))
        {
            faults.Add(Place, fault);
        }

        if (Order.List is string list && compilation?.HasList(list) is not true)
        {
            faults.Add(Place, compilation?.ExplainNoList(list) ?? Controller.NoLists);
        }
    }

    public Order For(Recognition heard) => Order with { Subject = heard.Values.Count > 0 ? heard : null };

    public override string Describe(Recognition heard) => Order switch
    {
        { List: string list } => $"replace the list {list} from {Printable.Of(Path.GetFileName(Order.File!))}",
        { Intents: string[] intents } =>
            (intents.Contains(IntentNames.Any) ? "hear every intent" : $"hear only {string.Join(", ", intents)}")
            + (Order.Seconds is double seconds ? $" for {seconds} s" : ""),
        _ => Order.Wakes ? "wake up" : "do nothing",
    };
}
