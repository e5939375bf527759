namespace Earshot.Compiling;

/// <summary>A phone's position in its word, in Sphinx's numbering.</summary>
internal enum WordPlace
{
    Inside,
    First,
    Last,
    Alone,
}

/// <summary>A phone between its neighbours.</summary>
internal readonly record struct Triphone(int Left, int Phone, int Right, WordPlace Place);
