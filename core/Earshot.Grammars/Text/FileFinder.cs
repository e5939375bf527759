using Earshot.Orthography;

namespace Earshot.Text;

/// <summary>
/// Finds the files that a table or a configuration names, as Windows or macOS would: with backslashes, in another
/// letter case, or with accents encoded the other way. It lists each folder once, and is for one thread.
/// </summary>
/// <param name="naming">The file that names them. Their paths start from its folder.</param>
internal sealed class FileFinder(string naming)
{
    private readonly string _folder = Path.GetDirectoryName(naming) ?? "";

    /// <summary>For each folder, its entries by their folded names. Null stands for several.</summary>
    private readonly Dictionary<string, Dictionary<string, string?>> _listings = [];

    /// <summary>A file of exactly that name comes first. If none fits, or several do, the path leads nowhere.</summary>
    public string Locate(string written)
    {
        if (Path.Combine(_folder, written) is var exact && File.Exists(exact))
        {
            return exact;
        }

        string path = written.Replace('\\', '/');
        string root = Path.GetPathRoot(path) ?? "", found = root == "" ? _folder : root;
        foreach (string name in path[root.Length..].Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            found = Path.Combine(found, Path.Exists(Path.Combine(found, name)) ? name : Like(name, found) ?? name);
        }

        return found;
    }

    private static Dictionary<string, string?> List(string folder)
    {
        Dictionary<string, string?> entries = [];
        var everything = new EnumerationOptions { AttributesToSkip = FileAttributes.None };
        string[] found = Directory.Exists(folder) ? Directory.GetFileSystemEntries(folder, "*", everything) : [];
        foreach (string entry in found)
        {
            string name = Path.GetFileName(entry), folded = TextNormalizer.Fold(name);
            entries[folded] = entries.ContainsKey(folded) ? null : name;
        }

        return entries;
    }

    private string? Like(string name, string folder)
    {
        if (!_listings.TryGetValue(folder, out Dictionary<string, string?>? entries))
        {
            _listings[folder] = entries = List(folder == "" ? "." : folder);
        }

        return entries.GetValueOrDefault(TextNormalizer.Fold(name));
    }
}
