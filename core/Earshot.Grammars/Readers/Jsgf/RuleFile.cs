using Earshot.Syntax;

namespace Earshot.Readers.Jsgf;

/// <summary>The declarations of one JSGF file.</summary>
internal sealed class RuleFile(string path)
{
    public string Path => path;

    /// <summary>With its package. A file that declares none is named after itself.</summary>
    public string Name { get; set; } = System.IO.Path.GetFileNameWithoutExtension(path);

    /// <summary>Each names a grammar and then a rule, or a star for all that are public.</summary>
    public List<Reference> Imports { get; } = [];

    public OrderedDictionary<string, Rule> Rules { get; } = [];
}
