using System.Collections.ObjectModel;

namespace Earshot.Meanings;

/// <summary>
/// A grammar as it was written, with its intents and tags: any path from the first state to the last. The search
/// runs on a graph that merges what sounds alike, and this one is asked afterwards what the words mean.
/// </summary>
internal sealed class MeaningGraph
{
    public const int MaxStates = 1 << 20;

    /// <summary>Where each state's steps start, and where the last one's end.</summary>
    private readonly int[] _firstSteps;

    /// <param name="stateCount">Paths start at 0 and end at the highest.</param>
    /// <param name="steps">In the order of their first states. Of two readings, the earlier step wins.</param>
    /// <param name="names">Of the intents and slots.</param>
    public MeaningGraph(int stateCount, Step[] steps, string[] names)
    {
        Require.Within(stateCount, 2, MaxStates, "number of grammar states");
        Require.That(names.All(name => !name.Any(char.IsControl)), "name of an intent or slot");
        _firstSteps = new int[stateCount + 1];
        int previous = 0;
        foreach (Step step in steps)
        {
            Require.Within(step.From, previous, stateCount - 1, "grammar step");
            Require.Within(step.To, 0, stateCount - 1, "grammar step");
            Require.That(step.Kind is >= StepKind.Empty and <= StepKind.CloseSlot && step.Label >= 0, "grammar step");
            Require.That(
                step.Kind is not (StepKind.Intent or StepKind.CloseSlot) || step.Label < names.Length, "grammar step");
            _firstSteps[step.From + 1]++;
            previous = step.From;
        }

        for (int state = 0; state < stateCount; state++)
        {
            _firstSteps[state + 1] += _firstSteps[state];
        }

        StateCount = stateCount;
        Steps = steps;
        Names = names;
    }

    public int StateCount { get; }

    public Step[] Steps { get; }

    public string[] Names { get; }

    public string[] Intents => field ??= NamesOf(StepKind.Intent);

    public string[] Slots => field ??= NamesOf(StepKind.CloseSlot);

    /// <summary>
    /// Null if no path has these words. A slot with no words is left out, one that is filled again grows, and one
    /// within another of its name adds nothing.
    /// </summary>
    /// <param name="words">Indices into the vocabulary.</param>
    /// <param name="vocabulary">The model's words.</param>
    public Meaning? Interpret(int[] words, IReadOnlyList<string> vocabulary)
    {
        if (FindPath(words) is not List<int> path)
        {
            return null;
        }

        (string? intent, int position) = (null, 0);

        // Each slot has a place for every word of the phrase, and fills those that it covers.
        Dictionary<string, string?[]> covered = [];
        string[] spoken = Array.ConvertAll(words, word => vocabulary[word]);
        List<int> openings = [];
        foreach (int index in path)
        {
            Step step = Steps[index];
            position += step.Kind == StepKind.Word ? 1 : 0;
            intent = step.Kind == StepKind.Intent ? Names[step.Label] : intent;
            if (step.Kind == StepKind.OpenSlot)
            {
                openings.Add(position);
            }
            else if (step.Kind == StepKind.CloseSlot && openings is [.., int opening])
            {
                openings.RemoveAt(openings.Count - 1);
                if (opening < position)
                {
                    covered.TryAdd(Names[step.Label], new string?[words.Length]);
                    Array.Copy(spoken, opening, covered[Names[step.Label]], opening, position - opening);
                }
            }
        }

        Dictionary<string, string> slots = [];
        foreach ((string name, string?[] places) in covered)
        {
            slots[name] = string.Join(' ', Array.FindAll(places, word => word is not null));
        }

        return new Meaning(intent ?? string.Join(' ', spoken), new ReadOnlyDictionary<string, string>(slots));
    }

    private string[] NamesOf(StepKind kind)
    {
        bool[] isUsed = new bool[Names.Length];
        foreach (Step step in Array.FindAll(Steps, step => step.Kind == kind))
        {
            isUsed[step.Label] = true;
        }

        return [.. Names.Where((_, label) => isUsed[label])];
    }

    /// <summary>Depth first, meeting each state at most once for each position in the words.</summary>
    private List<int>? FindPath(int[] words)
    {
        HashSet<long> met = [0];
        List<int> path = [];
        (int state, int next, int position) = (0, 0, 0);
        while (state != StateCount - 1 || position < words.Length)
        {
            if (next < _firstSteps[state + 1])
            {
                Step step = Steps[next++];
                int after = position + (step.Kind == StepKind.Word ? 1 : 0);
                bool fits = after == position || (position < words.Length && words[position] == step.Label);
                if (fits && met.Add((long)after * StateCount + step.To))
                {
                    path.Add(next - 1);
                    (state, next, position) = (step.To, _firstSteps[step.To], after);
                }
            }
            else if (path is [.., int last])
            {
                path.RemoveAt(path.Count - 1);
                (state, next) = (Steps[last].From, last + 1);
                position -= Steps[last].Kind == StepKind.Word ? 1 : 0;
            }
            else
            {
                return null;
            }
        }

        return path;
    }
}
