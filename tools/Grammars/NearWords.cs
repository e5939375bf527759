using System.Numerics;
using Earshot.CommandLine;

namespace Earshot.Tools.Grammars;

/// <summary>Spelling suggestions: the words of a large dictionary that are an edit or two from a given one.</summary>
internal sealed class NearWords(IEnumerable<string> words)
{
    private const int MaxMatches = 3;

    /// <summary>In shorter words, that many slips leave too little to go by.</summary>
    private const int LettersForOneSlip = 2, LettersForTwoSlips = 5;

    private readonly Dictionary<int, (string Word, uint Letters)[]> _byLength = words
        .GroupBy(word => word.Length, word => (word, LettersOf(word)))
        .ToDictionary(group => group.Key, group => group.ToArray());

    /// <summary>The nearest first. Among equals, those that start and end alike, as slips are rarer there.</summary>
    public string[] Find(string word)
    {
        int tolerance = word.Length < LettersForOneSlip ? 0 : word.Length < LettersForTwoSlips ? 1 : 2;
        uint letters = LettersOf(word);
        List<(string Word, int Slips)> matches = [];
        for (int length = word.Length - tolerance; length <= word.Length + tolerance; length++)
        {
            // A slip loses at most one letter and gains at most one, which rules out nearly all words at a glance.
            int mayLose = tolerance - Math.Max(0, length - word.Length);
            int mayGain = tolerance - Math.Max(0, word.Length - length);
            foreach ((string other, uint otherLetters) in _byLength.GetValueOrDefault(length, []))
            {
                if (BitOperations.PopCount(letters & ~otherLetters) <= mayLose
                    && BitOperations.PopCount(otherLetters & ~letters) <= mayGain
                    && Spelling.Slips(word, other) is int slips && slips <= tolerance)
                {
                    matches.Add((other, slips));
                }
            }
        }

        return [.. matches
            .OrderBy(match => match.Slips)
            .ThenByDescending(match => SharedAtEnds(word, match.Word))
            .ThenBy(match => match.Word, StringComparer.Ordinal)
            .Take(MaxMatches)
            .Select(match => match.Word)];
    }

    /// <summary>A bit for each letter. Other scripts share the bits, which only makes the filter coarser.</summary>
    private static uint LettersOf(string word) => word.Aggregate(0u, (bits, letter) => bits | 1u << (letter % 32));

    private static int SharedAtEnds(string a, string b) =>
        a.AsSpan().CommonPrefixLength(b)
        + a.Reverse().Zip(b.Reverse()).TakeWhile(pair => pair.First == pair.Second).Count();
}
