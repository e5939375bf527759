using Earshot.Semantics;

namespace Earshot.Tests.Unit.Grammars;

/// <summary>
/// A random grammar as JSGF, and the plain twin of what is made of it: a matcher that tries every reading of a phrase
/// by backtracking, the preferred one first.
/// </summary>
internal sealed class RandomGrammar
{
    private const int RuleCount = 4;
    private const int PublicCount = 2;

    private readonly Random _random;
    private readonly bool _hasWeights;
    private readonly Part[] _rules = new Part[RuleCount];

    public RandomGrammar(int seed, bool hasWeights)
    {
        (_random, _hasWeights) = (new Random(seed), hasWeights);
        for (int rule = RuleCount - 1; rule >= 0; rule--)
        {
            Part body = Any(rule, depth: 3);
            _rules[rule] = _random.Next(4) > 0 ? body : Either(body, Then(Then(Any(rule, 1), Word()), Use(rule)));
        }
    }

    private delegate IEnumerable<Reading> Matcher(string[] words, Reading before);

    public static string[] Words { get; } = ["a", "b", "c"];

    public string Text => string.Concat(
        _rules.Select((rule, index) => $"{(index < PublicCount ? "public " : "")}<r{index}> = {rule.Text};\n"));

    /// <summary>If so, which reading is preferred depends on how a matcher gets out of such a loop.</summary>
    public bool RepeatsNothing { get; private set; }

    public IEnumerable<(Interpretation Meaning, double Cost)> Readings(string[] words) =>
        from rule in Enumerable.Range(0, PublicCount)
        from reading in _rules[rule].Match(words, default)
        where reading.Position == words.Length
        select (new Interpretation($"r{rule}", SlotsOf(reading, words)), reading.Cost);

    private static Dictionary<string, string> SlotsOf(Reading reading, string[] words) =>
        new[] { (Name: "x", Bits: reading.TaggedX), (Name: "y", Bits: reading.TaggedY) }
            .Where(tag => tag.Bits != 0)
            .ToDictionary(tag => tag.Name, tag => string.Join(' ', words.Where((_, i) => (tag.Bits >> i & 1) != 0)));

    private static Part Nothing() => new("<NULL>", true, (_, before) => [before]);

    private static Part Then(Part first, Part second) => new(
        $"({first.Text} {second.Text})",
        first.MayBeEmpty && second.MayBeEmpty,
        (words, before) => first.Match(words, before).Distinct().SelectMany(between => second.Match(words, between)));

    private static Part Optional(Part part) =>
        new($"[{part.Text}]", true, (words, before) => part.Match(words, before).Append(before));

    private static Part Tag(Part part, string tag) => new(
        $"{part.Text} {{{tag}}}",
        part.MayBeEmpty,
        (words, before) => part.Match(words, before).Select(after =>
        {
            int bits = (1 << after.Position) - (1 << before.Position);
            return tag == "x"
                ? after with { TaggedX = after.TaggedX | bits }
                : after with { TaggedY = after.TaggedY | bits };
        }));

    private Part Any(int rule, int depth) => _random.Next(depth == 0 ? 8 : 28) switch
    {
        < 5 => Word(),
        < 7 => rule + 1 < RuleCount ? Use(_random.Next(rule + 1, RuleCount)) : Word(),
        7 => _random.Next(2) == 0 ? Nothing() : new Part("<VOID>", false, (_, _) => []),
        < 14 => Then(Any(rule, depth - 1), Any(rule, depth - 1)),
        < 20 => Either(Any(rule, depth - 1), Any(rule, depth - 1), Any(rule, depth - 1)),
        < 22 => Optional(Any(rule, depth - 1)),
        < 24 => Repeat(Any(rule, depth - 1), mayBeLeftOut: _random.Next(2) == 0),
        _ => Tag(Any(rule, depth - 1), _random.Next(2) == 0 ? "x" : "y"),
    };

    private Part Word()
    {
        string word = Words[_random.Next(Words.Length)];
        return new Part(word, false, (words, before) =>
            words.ElementAtOrDefault(before.Position) == word ? [before with { Position = before.Position + 1 }] : []);
    }

    /// <summary>A rule that is not made yet is the one in the making, which uses itself only after a word.</summary>
    private Part Use(int rule) =>
        new($"<r{rule}>", _rules[rule]?.MayBeEmpty ?? false, (words, before) => _rules[rule].Match(words, before));

    private Part Either(params Part[] parts)
    {
        int[] weights = Array.ConvertAll(parts, _ => _hasWeights ? _random.Next(5) : 1);
        return new Part(
            $"({string.Join(" | ", parts.Select((part, i) => (_hasWeights ? $"/{weights[i]}/ " : "") + part.Text))})",
            parts.Any(part => part.MayBeEmpty),
            (words, before) => parts.Zip(weights).Where(choice => choice.Second > 0).SelectMany(choice => choice.First
                .Match(words, before with { Cost = before.Cost + Math.Log((double)weights.Max() / choice.Second) })));
    }

    private Part Repeat(Part part, bool mayBeLeftOut)
    {
        RepeatsNothing |= part.MayBeEmpty;
        return mayBeLeftOut
            ? new Part($"{part.Text}*", true, More)
            : Then(part, new Part("", true, More)) with { Text = $"{part.Text}+" };

        IEnumerable<Reading> More(string[] words, Reading before) => part.Match(words, before)
            .Where(after => after.Position > before.Position)
            .Distinct()
            .SelectMany(after => More(words, after))
            .Distinct()
            .Append(before);
    }

    private sealed record Part(string Text, bool MayBeEmpty, Matcher Match);

    /// <summary>How far a reading has got, at what cost, and a bit for each word that has a tag.</summary>
    private readonly record struct Reading(int Position, double Cost, int TaggedX, int TaggedY);
}
