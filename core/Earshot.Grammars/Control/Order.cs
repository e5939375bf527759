using System.Text.Json;
using Earshot.Text;

namespace Earshot.Control;

/// <summary>A change to a running recognizer. All its parts are made, or none.</summary>
internal sealed record Order
{
    public const double ShortestSeconds = 0.1, LongestSeconds = TimeSpan.SecondsPerDay;

    /// <summary>
    /// The name of a list to replace, with the <see cref="Items"/> or those of the <see cref="File"/>.
    /// </summary>
    public string? List { get; init; }

    public ListItem[]? Items { get; init; }

    public string? File { get; init; }

    /// <summary>The intents to make active, as they were typed. Null leaves them as they are.</summary>
    public string[]? Intents { get; init; }

    /// <summary>If given, the <see cref="Intents"/> are the answers to a question, and last at most so long.</summary>
    public double? Seconds { get; init; }

    /// <summary>The command that the question is about.</summary>
    public Recognition? Subject { get; init; }

    public bool Wakes { get; init; }

    /// <exception cref="InputException">It is no order.</exception>
    public static Order Read(JsonFields fields)
    {
        fields.Allow("intents", "seconds", "list", "items", "file", "wake", "id");
        var order = new Order
        {
            List = fields.Text("list"),
            Items = fields.Find("items") is JsonElement items ? ReadItems(items) : null,
            File = fields.Text("file"),
            Intents = fields.Has("intents") ? fields.Texts("intents") ?? [IntentNames.Any] : null,
            Seconds = fields.Number("seconds", ShortestSeconds, LongestSeconds),
            Wakes = fields.Flag("wake") ?? false,
        };
        string? fault = order switch
        {
            { List: null } and ({ Items: not null } or { File: not null }) =>
                "the items are for no list; name it as list",
            { List: not null } when (order.Items is null) == (order.File is null) =>
                "a list takes either items or file",
            { Seconds: not null, Intents: null } => "seconds is the time for an answer; give its intents too",
            { List: null, Intents: null, Wakes: false } =>
                "the order does nothing; give intents, a list, or wake: true",
            _ => null,
        };
        return fault is null ? order : throw new InputException(fault);
    }

    /// <exception cref="InputException">They are no list of items.</exception>
    public static ListItem[] ReadItems(JsonElement items) => items.ValueKind == JsonValueKind.Array
        ? [.. items.EnumerateArray().Select(ReadItem)]
        : throw JsonFields.Refuse("items", "a list of texts, or of objects with say and value");

    private static ListItem ReadItem(JsonElement item, int index)
    {
        if (JsonFields.TextOf(item) is string bare)
        {
            return new ListItem(bare);
        }

        try
        {
            JsonFields fields = new JsonFields(item, "an item").Allow("say", "value");
            return new ListItem(fields.Text("say") ?? throw new InputException("it has no say; give its words"))
            {
                Typed = fields.Find("value") is JsonElement value ? ValueOf(value) : null,
            };
        }
        catch (InputException fault)
        {
            throw new InputException($"item {index + 1}: {fault.Message}", fault);
        }
    }

    private static SlotValue ValueOf(JsonElement value) =>
        JsonFields.TextOf(value) is string text ? SlotValue.OfText(text) : SlotValue.OfJson(JsonText.Of(value));
}
