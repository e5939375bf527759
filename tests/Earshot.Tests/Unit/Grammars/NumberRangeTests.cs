using System.Globalization;
using Earshot.Automata;
using Earshot.Text;

namespace Earshot.Tests.Unit.Grammars;

public sealed class NumberRangeTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("87.5..108,0.1", "one oh one point three", "101.3")]
    [InlineData("87.5..108,0.1", "a hundred and one", "101")]
    [InlineData("87.5..108,0.1", "one hundred one point oh", "101")]
    [InlineData("87.5..108,0.1", "hundred point nine", "100.9")]
    [InlineData("87.5..108,0.1", "eighty seven and a half", "87.5")]
    [InlineData("16..30,0.5", "twenty one and a half", "21.5")]
    [InlineData("16..30,0.5", "twenty one point five", "21.5")]
    [InlineData("0..2,0.25", "three quarters", "0.75")]
    [InlineData("0..2,0.25", "one point twenty five", "1.25")]
    [InlineData("0..2,0.25", "point two five", "0.25")]
    [InlineData("0..2,0.25", "half", "0.5")]
    [InlineData("-20..20", "minus twelve", "-12")]
    [InlineData("-20..20", "negative one", "-1")]
    [InlineData("-20..20", "zero", "0")]
    [InlineData("1900..2100", "nineteen eighty four", "1984")]
    [InlineData("1900..2100", "two thousand and five", "2005")]
    [InlineData("530..1710,10", "fifteen hundred", "1500")]
    [InlineData("0..1000000,500", "a million", "1000000")]
    [InlineData("1 … 3", "two", "2")]
    public void A_number_is_understood_in_its_usual_readings(string range, string words, string number) =>
        Assert.Equal(number, ValueOf(Read(range), words));

    [Theory]
    [InlineData("16..30", "fifteen")]
    [InlineData("16..30", "thirty one")]
    [InlineData("16..30", "twenty and a half")]
    [InlineData("0..100,5", "twenty one")]
    [InlineData("87.5..108,0.1", "eighty seven point four")]
    [InlineData("87.5..108,0.1", "one oh eight point one")]
    [InlineData("-5..5", "minus zero")]
    public void A_number_outside_the_range_or_between_its_steps_is_no_phrase(string range, string words) =>
        Assert.False(Read(range).Allows(words));

    [Fact]
    public void The_phrases_of_any_range_mean_its_numbers_and_no_others()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 25; trial++)
        {
            decimal step = random.GetItems([1m, 1m, 7m, 10m, 0.5m, 0.1m, 0.25m], 1)[0];
            decimal from = step * random.Next(-20, 1200), to = from + step * random.Next(25);
            FiniteStateGrammar grammar = Read(FormattableString.Invariant($"{from}..{to},{step}"));
            decimal[] numbers = [.. Enumerable.Range(0, (int)((to - from) / step) + 1).Select(i => from + i * step)];
            decimal Meant(string words) => decimal.Parse(ValueOf(grammar, words), CultureInfo.InvariantCulture);

            Assert.Equal(numbers, grammar.Phrases().Split(" | ").Select(Meant).Distinct().Order());
            Assert.All(
                numbers.Where(number => number >= 0 && decimal.IsInteger(number)),
                number => Assert.Equal(number, Meant(Numerals.Cardinal((int)number))));
        }
    }

    [Fact]
    public void A_million_numbers_share_their_words() =>
        Assert.InRange(Read("1..1000000").Acceptor.Arcs.Length, 100, 5000);

    [Theory]
    [InlineData("10..1", "runs upwards")]
    [InlineData("1..10,0", "above zero")]
    [InlineData("0..1,0.00001", "4 decimal places")]
    [InlineData("0..5000000", "1,000,000 steps")]
    [InlineData("1..99999999999999999999999999999999", "nine digits")]
    public void A_bad_range_is_refused_with_its_line(string range, string cause)
    {
        string fault = Assert.Single(_bench.Faults($"\npublic <a> = ({range}) {{n}};"));

        Assert.StartsWith("g:2: ", fault, StringComparison.Ordinal);
        Assert.Contains(cause, fault, StringComparison.Ordinal);
    }

    private static string ValueOf(FiniteStateGrammar grammar, string phrase)
    {
        int[] words = [.. phrase.Split(' ').Select(word => Array.IndexOf(grammar.Words, word))];
        SlotValue value = grammar.Semantics!.Interpret(words, grammar.Words)!.Values["n"];
        Assert.NotNull(value.Number);
        return value.Text;
    }

    private FiniteStateGrammar Read(string range) => _bench.Read($"public <a> = ({range}) {{n}};");
}
