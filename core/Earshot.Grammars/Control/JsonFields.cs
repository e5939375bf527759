using System.Text.Json;
using Earshot.Text;

namespace Earshot.Control;

/// <summary>A strict reader of a JSON object. A getter returns null if its field is absent or null.</summary>
internal sealed class JsonFields
{
    /// <summary>In characters. It leaves room for a list of the most items.</summary>
    public const int MaxLength = 8 << 20;

    private const int MaxDepth = 16;

    private readonly Dictionary<string, JsonElement> _fields = [];

    /// <param name="noun">What the object is, such as "an order".</param>
    /// <exception cref="InputException">It is no object.</exception>
    public JsonFields(JsonElement element, string noun)
    {
        if (element.ValueKind != JsonValueKind.Object)
        {
            throw new InputException($"this is no JSON object; write {noun} as fields between braces");
        }

        foreach (JsonProperty field in element.EnumerateObject())
        {
            string name = Decode(() => field.Name);
            if (!_fields.TryAdd(name, field.Value))
            {
                throw new InputException($"the field \"{Printable.Of(name)}\" comes twice in {noun}; keep one");
            }
        }
    }

    public IEnumerable<string> Names => _fields.Keys;

    /// <exception cref="InputException">It is too long, or no JSON object.</exception>
    public static JsonFields Parse(string text, string noun)
    {
        if (text.Length > MaxLength)
        {
            throw new InputException($"this passes the limit of {MaxLength:N0} characters; shorten {noun}");
        }

        try
        {
            return new(
                JsonElement.Parse(text.TrimStart('\uFEFF'), new JsonDocumentOptions { MaxDepth = MaxDepth }), noun);
        }
        catch (Exception fault) when (fault is JsonException or ArgumentException)
        {
            string where = (fault as JsonException)?.BytePositionInLine is long at ? $" at byte {at + 1}" : "";
            throw new InputException($"this is no JSON{where}; write {noun} as one whole object", fault);
        }
    }

    public static string? TextOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? Decode(() => value.GetString()!) : null;

    public static InputException Refuse(string name, string expected) => new($"bad value for {name}; write {expected}");

    /// <exception cref="InputException">It has another field.</exception>
    public JsonFields Allow(params string[] names) =>
        Names.FirstOrDefault(name => !names.Contains(name)) is string stray
            ? throw new InputException($"unknown field \"{Printable.Of(stray)}\"; {Spelling.Advise(stray, names)}")
            : this;

    public bool Has(string name) => _fields.ContainsKey(name);

    public JsonElement? Find(string name) =>
        _fields.TryGetValue(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    public string? Text(string name) =>
        Find(name) is JsonElement value ? TextOf(value) ?? throw Refuse(name, "text in double quotes") : null;

    /// <summary>One text needs no list around it.</summary>
    public string[]? Texts(string name) => Find(name) is not JsonElement value ? null :
    [
        .. from item in value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : (JsonElement[])[value]
           select TextOf(item) ?? throw Refuse(name, "a list of texts"),
    ];

    public bool? Flag(string name) => Find(name)?.ValueKind switch
    {
        null => null,
        JsonValueKind.True => true,
        JsonValueKind.False => false,
        _ => throw Refuse(name, "true or false"),
    };

    public double? Number(string name, double lowest, double highest) =>
        Find(name) is not JsonElement value ? null
        : value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double x) && x >= lowest && x <= highest ? x
        : throw Refuse(name, FormattableString.Invariant($"a number from {lowest} to {highest}"));

    public TimeSpan? Seconds(string name, TimeSpan shortest, TimeSpan longest) =>
        Number(name, shortest.TotalSeconds, longest.TotalSeconds) is double number
            ? TimeSpan.FromSeconds(number)
            : null;

    public int? Count(string name, int highest) => Number(name, 0, highest) is not double number ? null
        : double.IsInteger(number) ? (int)number
        : throw Refuse(name, "a whole number");

    private static string Decode(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException fault)
        {
            throw new InputException("a text has half of a surrogate pair; write whole characters", fault);
        }
    }
}
