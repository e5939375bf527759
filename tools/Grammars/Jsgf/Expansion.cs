using Earshot.CommandLine;

namespace Earshot.Tools.Grammars.Jsgf;

/// <summary>The right side of a rule, or a part of it.</summary>
internal abstract class Expansion
{
    /// <summary>Is passed without a word.</summary>
    public static Expansion Null { get; } = new Sequence([]);

    /// <summary>Cannot be passed.</summary>
    public static Expansion Void { get; } = new Choice([]);
}

internal sealed class Word(int use) : Expansion
{
    /// <summary>From <see cref="GrammarBuilder.Use"/>.</summary>
    public int Use => use;
}

internal sealed class Sequence(Expansion[] items) : Expansion
{
    public Expansion[] Items => items;
}

/// <summary>Alternatives, the preferred one first. An optional part is a choice between it and nothing.</summary>
internal sealed class Choice((Expansion Item, double Weight)[] alternatives) : Expansion
{
    public (Expansion Item, double Weight)[] Alternatives => alternatives;

    public static Choice Optional(Expansion item) => new([(item, 1), (Null, 1)]);
}

/// <summary>Once or more.</summary>
internal sealed class Repetition(Expansion item) : Expansion
{
    public Expansion Item => item;
}

internal sealed class Tagged(Expansion item, string name, Place place) : Expansion
{
    public Expansion Item => item;

    public string Name => name;

    public Place Place => place;
}

internal sealed class Reference(string name, Place place) : Expansion
{
    /// <summary>As written, perhaps with the name of a grammar before it.</summary>
    public string Name => name;

    public Place Place => place;

    /// <summary>Null until the <see cref="Linker"/> has found it.</summary>
    public Rule? Rule { get; set; }
}
