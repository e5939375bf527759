using Earshot.Semantics;
using Earshot.Text;

namespace Earshot.Syntax;

/// <summary>The right side of a rule, or a part of it. Every format of grammar is read into these.</summary>
internal abstract class Expansion
{
    /// <summary>Is passed without a word.</summary>
    public static Expansion Null { get; } = new Sequence([]);

    /// <summary>Cannot be passed.</summary>
    public static Expansion Void { get; } = new Choice([]);
}

/// <param name="order">Its rank in the grammar's text, by which the vocabulary is sorted. By default, its line.</param>
internal sealed class Word(string text, Place place, int? order = null) : Expansion
{
    public string Text => text;

    public Place Place => place;

    public int Order => order ?? place.Line;

    public static Expansion Row(string[] words, Place place) =>
        Sequence.Of(Array.ConvertAll(words, Expansion (word) => new Word(word, place)));
}

internal sealed class Sequence(Expansion[] items) : Expansion
{
    public Expansion[] Items => items;

    /// <summary>Nulls are left out, so that a reference before one still counts as the end of its rule.</summary>
    public static Expansion Of(params Expansion[] items) => Array.FindAll(items, item => item != Null) switch
    {
        [] => Null,
        [Expansion only] => only,
        Expansion[] several => new Sequence(several),
    };
}

/// <summary>Alternatives, the preferred one first. An optional part is a choice between it and nothing.</summary>
internal sealed class Choice((Expansion Item, double Weight)[] alternatives) : Expansion
{
    public (Expansion Item, double Weight)[] Alternatives => alternatives;

    public static Choice Optional(Expansion item) => new([(item, 1), (Null, 1)]);

    /// <summary>With equal weights.</summary>
    public static Expansion Of(params Expansion[] items) => Array.FindAll(items, item => item != Void) switch
    {
        [] => Void,
        [Expansion only] => only,
        Expansion[] several => new Choice(Array.ConvertAll(several, item => (item, 1.0))),
    };
}

/// <summary>Once or more.</summary>
internal sealed class Repetition(Expansion item) : Expansion
{
    public Expansion Item => item;
}

internal sealed class Reference(string name, Place place) : Expansion
{
    /// <summary>As written, perhaps with the name of a grammar before it.</summary>
    public string Name => name;

    public Place Place => place;

    /// <summary>Null until it has been linked.</summary>
    public Rule? Rule { get; set; }

    public static Reference To(Rule rule) => new(rule.Name, rule.Place) { Rule = rule };
}

/// <summary>A part whose words or output get a meaning as a whole.</summary>
internal abstract class Enclosure(Expansion item) : Expansion
{
    public Expansion Item => item;
}

/// <summary>A slot.</summary>
internal sealed class Tagged(Expansion item, string name, Place place) : Enclosure(item)
{
    public string Name => name;

    public Place Place => place;
}

/// <summary>Words that stand for a value. An empty one drops them from their slot's value.</summary>
internal sealed class Mapped(Expansion item, SlotValue value) : Enclosure(item)
{
    public SlotValue Value => value;
}

/// <summary>Words that stand for the sum of their <see cref="Term"/>s, times a unit.</summary>
internal sealed class Number(Expansion item, SlotValue unit) : Enclosure(item)
{
    public SlotValue Unit => unit;
}

internal sealed class Converted(Expansion item, Conversion conversion) : Enclosure(item)
{
    public Conversion Conversion => conversion;
}

/// <summary>What a word adds to its <see cref="Number"/>.</summary>
internal sealed class Term(int amount) : Expansion
{
    public int Amount => amount;
}

/// <summary>A value for no word.</summary>
internal sealed class Constant(SlotValue value) : Expansion
{
    public SlotValue Value => value;
}
