using System.Text.Json;
using Earshot.Compiling;
using Earshot.Control;
using Earshot.Readers.Lists;
using Earshot.Text;

namespace Earshot.Native;

/// <summary><c>earshot_model</c>.</summary>
/// <param name="Compilation">Null unless it was compiled here.</param>
internal sealed record NativeModel(Model Model, Compilation? Compilation, CText Remarks)
{
    public static NativeModel Load(string? path) =>
        new(path is null ? Model.BuiltIn : InputException.Guard(path, () => Model.Load(path)), null, new CText("{}"));

    /// <exception cref="InputException">The options are bad.</exception>
    /// <exception cref="GrammarException">The grammar is.</exception>
    public static NativeModel Compile(Func<GrammarOptions, Grammar> compile, string? options)
    {
        Grammar grammar = compile(ReadOptions(options ?? "{}"));
        string remarks =
            JsonText.OfObject(json => EventJson.WriteRemarks(json, new(grammar.Warnings, grammar.Guesses)));
        return new NativeModel(grammar.Model, grammar.Compilation, new CText(remarks));
    }

    private static GrammarOptions ReadOptions(string text)
    {
        JsonFields fields = JsonFields.Parse(text, "the options").Allow("lists", "dictionaries");
        var options = new GrammarOptions();
        Array.ForEach(fields.Texts("dictionaries") ?? [], options.Dictionaries.Add);
        JsonFields? lists = fields.Find("lists") is JsonElement given ? new JsonFields(given, "lists") : null;
        foreach (string name in lists?.Names ?? [])
        {
            options.Lists[name] = lists!.Find(name) is not JsonElement items ? []
                : JsonFields.TextOf(items) is string path ? ListFile.Read(path)
                : Order.ReadItems(items);
        }

        return options;
    }
}
