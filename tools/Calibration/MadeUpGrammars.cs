using Earshot.Automata;
using Earshot.Readers.Lists;
using Earshot.Tools.Augmentation;

namespace Earshot.Tools.Calibration;

/// <summary>Grammars that allow some recorded phrases, in the shapes that people write.</summary>
internal static class MadeUpGrammars
{
    private const int MostAlternatives = 6;

    /// <summary>Of the places in a phrase: those with a choice of words, and those with an optional word.</summary>
    private const double ChoiceShare = 0.4;

    private const double OptionShare = 0.3;

    /// <summary>The phrases' words in any order, as for digits.</summary>
    public static FiniteStateGrammar Loop(string[][] phrases)
    {
        FiniteStateGrammar list = PhraseList.Of(phrases);
        WordArc[] first = [.. list.Words.Select((_, word) => new WordArc(0, 1, word))];
        WordArc[] further = Array.ConvertAll(first, arc => arc with { From = 1 });
        return list with { Acceptor = new WordAcceptor([.. first, .. further], [float.PositiveInfinity, 0]) };
    }

    /// <summary>The phrases with choices and optional words in them, as in a grammar with slots.</summary>
    public static FiniteStateGrammar Patterns(string[][] phrases, string[] spareWords, Random random)
    {
        FiniteStateGrammar list = PhraseList.Of([.. phrases, spareWords]);
        Dictionary<string, int> numbers = list.Words.Index().ToDictionary(word => word.Item, word => word.Index);
        List<WordArc> arcs = [];
        List<float> endCosts = [float.PositiveInfinity];
        foreach (string[] phrase in phrases)
        {
            int state = 0;
            foreach (string word in phrase)
            {
                int[] sources = random.Chance(OptionShare) ? [state, AddPlace([state], Alternatives())] : [state];
                state = AddPlace(sources, random.Chance(ChoiceShare) ? [word, .. Alternatives()] : [word]);
            }

            endCosts[state] = 0;
        }

        return list with { Acceptor = new WordAcceptor([.. arcs.OrderBy(arc => arc.From)], [.. endCosts]) };

        string[] Alternatives() => random.GetItems(spareWords, random.Next(1, MostAlternatives + 1));

        int AddPlace(int[] sources, string[] words)
        {
            int next = endCosts.Count;
            endCosts.Add(float.PositiveInfinity);
            arcs.AddRange(
                sources.SelectMany(_ => words.Distinct(), (from, word) => new WordArc(from, next, numbers[word])));
            return next;
        }
    }
}
