using Earshot.Orthography;
using Earshot.Text;

namespace Earshot.Control;

/// <summary>Intents as people type them, held against those of a model.</summary>
internal static class IntentNames
{
    /// <summary>Stands for every intent.</summary>
    public const string Any = "*";

    /// <summary>The names as a recognizer takes them; null for all.</summary>
    /// <param name="source">The option, or the place in a file, that gives them.</param>
    /// <exception cref="InputException">The model lacks one.</exception>
    public static string[]? Resolve(Model model, string[]? typed, string source) =>
        Explain(model, typed ?? []).FirstOrDefault() is string fault ? throw new InputException($"{source}: {fault}")
        : typed is null || typed.Contains(Any) ? null
        : Array.ConvertAll(typed, TextNormalizer.Tidy);

    /// <summary>"cause; cure" for each intent that the model lacks.</summary>
    public static IEnumerable<string> Explain(Model model, params string[] typed) =>
        from intent in typed.Select(TextNormalizer.Respace)
        where intent != Any && !model.Grammar.CanGive(intent)
        select $"the model has no intent \"{intent}\"; {Advise(intent, model)}";

    private static string Advise(string intent, Model model)
    {
        if (model.Grammar.FindPhrase(Spoken.AsHeardBy(model, intent)) is int[] words)
        {
            return model.Grammar.Semantics is null
                ? $"write it as it is heard: \"{model.Grammar.TextOf(words)}\""
                : $"that is a phrase of the intent {model.Grammar.Interpret(words).Intent}";
        }

        if (model.Grammar.Semantics?.Intents is [_, ..] intents)
        {
            return Spelling.Advise(intent, intents);
        }

        if (!model.Words.All(model.Grammar.CanGive))
        {
            return "in this model, each whole phrase is an intent";
        }

        return intent.Split(' ').All(model.Grammar.CanGive)
            ? "it hears one word at a time"
            : Spelling.Advise(intent, model.Words);
    }
}
