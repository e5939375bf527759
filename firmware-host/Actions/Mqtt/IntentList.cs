using Earshot.Compiling;
using Earshot.Graph;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>The intents of a grammar that get an event entity each.</summary>
internal static class IntentList
{
    /// <summary>More would bury a device's page, and hold up the first command of each connection.</summary>
    public const int MaxIntents = 100;

    /// <summary>Bounds the search for phrases in a graph, which may have loops.</summary>
    private const int MaxSteps = 100_000, MaxWords = 50;

    /// <summary>None if there are too many. The wake phrase is no command.</summary>
    public static string[] Of(CompiledGrammar grammar, string? wakePhrase)
    {
        string[] all = grammar.Semantics?.Intents ?? PhrasesOf(grammar);
        string? wake = wakePhrase is not null && grammar.FindPhrase(wakePhrase) is int[] words
            && grammar.Interpret(words).Intent is var own && (own == wakePhrase || own == Compilation.WakeIntent)
                ? own
                : null;
        return all.Length <= MaxIntents ? [.. all.Where(intent => intent != wake)] : [];
    }

    private static string[] PhrasesOf(CompiledGrammar grammar)
    {
        DecodingGraph graph = grammar.Graph;
        (HashSet<(int State, string Words)> met, Stack<(int State, string Words)> open) = ([], new([(0, "")]));
        while (open.TryPop(out (int State, string Words) at))
        {
            foreach (int index in graph.ArcsFrom(at.State))
            {
                Arc arc = graph.Arcs[index];
                string words = arc.Word < 0 ? at.Words : $"{at.Words} {grammar.Words[arc.Word]}";
                if (met.Count == MaxSteps || words.AsSpan().Count(' ') > MaxWords)
                {
                    return [];
                }

                if (met.Add((arc.To, words)))
                {
                    open.Push((arc.To, words));
                }
            }
        }

        return [.. met.Where(at => at.State == graph.StateCount - 1).Select(at => at.Words.Trim())];
    }
}
