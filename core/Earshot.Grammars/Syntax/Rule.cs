using Earshot.Text;

namespace Earshot.Syntax;

internal sealed class Rule(string name, bool isPublic, Place place)
{
    public string Name => name;

    public bool IsPublic => isPublic;

    public Place Place => place;

    /// <summary>It holds names or other items, and may be empty until they are given.</summary>
    public bool IsList { get; set; }

    /// <summary>Void if it has a fault, so that its uses do not add to the list of faults.</summary>
    public Expansion Body { get; set; } = Expansion.Void;

    /// <summary>All those in the body.</summary>
    public List<Reference> References { get; } = [];

    public override string ToString() => $"<{name}>";
}
