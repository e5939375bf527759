using Earshot.Text;

namespace Earshot.Syntax;

/// <summary>
/// The usual English readings of a set of numbers, with a <see cref="Term"/> after each word that counts. Numbers whose
/// leading parts go on alike share what follows, so a range takes about as many arcs as it has digits' worth of words.
/// </summary>
/// <param name="one">The numbers are in units of one over this, a power of ten.</param>
internal sealed class NumberReadings(int one, Place place)
{
    private static readonly (int Size, string Name)[] Scales =
        [(100, "hundred"), (1000, "thousand"), (1_000_000, "million")];

    /// <param name="numbers">In rising order, and not negative. So are all other sets here.</param>
    public Expansion Of(int[] numbers)
    {
        int[] underOne = Between(numbers, 1, one - 1);
        return Choice.Of(
        [
            .. Split(numbers, one).Select(group => Sequence.Of(Whole(group.Heads), Fraction(group.Tails))),
            Decimals(underOne),
            Parts(underOne),
            underOne.Contains(one / 2) ? Count("half", one / 2) : Expansion.Void,
        ]);
    }

    private static int[] Between(int[] numbers, int lowest, int highest) =>
        Array.FindAll(numbers, number => number >= lowest && number <= highest);

    /// <summary>The quotients by a size, in groups that have the same remainders.</summary>
    private static Group[] Split(int[] numbers, int size)
    {
        OrderedDictionary<string, Group> groups = [];
        for (int first = 0, end = 0; first < numbers.Length; first = end)
        {
            while (end < numbers.Length && numbers[end] / size == numbers[first] / size)
            {
                end++;
            }

            int[] tails = Array.ConvertAll(numbers[first..end], number => number % size);
            string key = string.Join(' ', tails);
            groups.TryAdd(key, new Group(tails));
            groups[key].Add(numbers[first] / size);
        }

        return [.. groups.Values];
    }

    private static Expansion IfZero(int[] numbers, Expansion zero) => numbers is [0, ..] ? zero : Expansion.Void;

    /// <summary>With "one oh five", "nineteen eighty four" and "fifteen hundred".</summary>
    private Expansion Whole(int[] numbers) => Choice.Of(
    [
        IfZero(numbers, Say("zero")),
        Cardinal(numbers, one, isFirst: true),
        .. Split(Between(numbers, 100, 9999), 100).SelectMany(group => (Expansion[])
        [
            Sequence.Of(
                UnderHundred(group.Heads, 100 * one),
                Choice.Of(
                    UnderHundred(Between(group.Tails, 10, 99), one),
                    Sequence.Of(Nought(), UnderHundred(Between(group.Tails, 1, 9), one)))),
            Sequence.Of(
                UnderHundred(Array.FindAll(group.Heads, head => head > 10 && head % 10 != 0), 100 * one),
                Say("hundred"),
                Rest(group.Tails, one)),
        ]),
    ]);

    /// <param name="unit">What one of the numbers is worth.</param>
    /// <param name="isFirst">It may be "a hundred" or "hundred" for "one hundred".</param>
    private Expansion Cardinal(int[] numbers, int unit, bool isFirst)
    {
        List<Expansion> ways = [UnderHundred(Between(numbers, 1, 99), unit)];
        foreach ((int size, string name) in Scales)
        {
            foreach (Group group in Split(Between(numbers, size, (size == 100 ? 10 : 1000) * size - 1), size))
            {
                Expansion single = isFirst && group.Heads is [1, ..]
                    ? Sequence.Of(Choice.Optional(Say("a")), new Term(unit * size))
                    : Expansion.Void;
                Expansion count = Choice.Of(Cardinal(group.Heads, unit * size, isFirst), single);
                ways.Add(Sequence.Of(count, Say(name), Rest(group.Tails, unit)));
            }
        }

        return Choice.Of([.. ways]);
    }

    /// <summary>What follows "hundred" or a larger word.</summary>
    private Expansion Rest(int[] numbers, int unit) => Choice.Of(
        Cardinal(numbers, unit, isFirst: false),
        Sequence.Of(Say("and"), UnderHundred(Between(numbers, 1, 99), unit)),
        IfZero(numbers, Expansion.Null));

    private Expansion UnderHundred(int[] numbers, int unit) => Choice.Of(
    [
        .. Split(Between(numbers, 20, 99), 10).Select(group => Sequence.Of(
            Choice.Of(Array.ConvertAll(group.Heads, tens => Count(Numerals.Cardinal(10 * tens), 10 * tens * unit))),
            Choice.Of(UnderHundred(group.Tails, unit), IfZero(group.Tails, Expansion.Null)))),
        .. Array.ConvertAll(Between(numbers, 1, 19), number => Count(Numerals.Cardinal(number), number * unit)),
    ]);

    /// <summary>What follows a whole number.</summary>
    private Expansion Fraction(int[] fractions) => Choice.Of(
        Decimals(Between(fractions, 1, one - 1)),
        Sequence.Of(Say("and"), Parts(fractions)),
        IfZero(fractions, one > 1 ? Choice.Optional(Sequence.Of(Say("point"), Nought())) : Expansion.Null));

    /// <summary>"Point two five", and "point twenty five".</summary>
    private Expansion Decimals(int[] fractions)
    {
        int cent = one / 100;
        int[] pairs =
            Array.FindAll(fractions, own => cent > 0 && own % cent == 0 && own > one / 10 && own % (one / 10) > 0);
        return Sequence.Of(
            Say("point"),
            Choice.Of(Digits(fractions, one / 10), UnderHundred(Array.ConvertAll(pairs, own => own / cent), cent)));
    }

    private Expansion Digits(int[] fractions, int unit) => Choice.Of(Array.ConvertAll(
        Split(fractions, unit),
        group => Sequence.Of(
            Choice.Of(IfZero(group.Heads, Nought()), UnderHundred(group.Heads, unit)),
            Choice.Of(Digits(Between(group.Tails, 1, unit), unit / 10), IfZero(group.Tails, Expansion.Null)))));

    private Expansion Parts(int[] fractions) => Choice.Of(Array.ConvertAll(fractions, own => (4 * own) switch
    {
        int quarters when quarters == one => Count("a quarter", own),
        int quarters when quarters == 2 * one => Count("a half", own),
        int quarters when quarters == 3 * one => Count("three quarters", own),
        _ => Expansion.Void,
    }));

    private Expansion Nought() => Choice.Of(Say("oh"), Say("zero"));

    private Expansion Count(string words, int amount) => Sequence.Of(Say(words), new Term(amount));

    private Expansion Say(string words) => Word.Row(words.Split(' '), place);

    private sealed class Group(int[] tails)
    {
        private readonly List<int> _heads = [];

        public int[] Heads => [.. _heads];

        public int[] Tails => tails;

        public void Add(int head) => _heads.Add(head);
    }
}
