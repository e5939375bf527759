using Earshot.Text;

namespace Earshot.Host.Toml;

/// <summary>
/// Reads settings strictly. The caller's function takes what it knows from the top table; any key that it did not ask
/// for is a fault, and all faults are thrown together as lines of <c>file:line: cause; cure</c>.
/// </summary>
internal static class TomlFile
{
    /// <summary>Room for thousands of actions.</summary>
    private const int MaxBytes = 1 << 20;

    /// <exception cref="InputException">The file cannot be read, is empty, or has faults.</exception>
    public static T Load<T>(string path, Func<TomlTable, T> read)
    {
        // An empty file is valid TOML, but is more likely what a power cut left of one.
        string text = TextFile.Read(path, MaxBytes);
        return text.Length > 0
            ? Parse(path, text, read)
            : throw new InputException($"{Printable.Of(path)}: the file is empty; write its settings, or a comment");
    }

    /// <param name="name">Stands for the file in messages. Paths in the text are relative to it.</param>
    /// <param name="read">Its result is returned only if there is no fault, so it may fill gaps with anything.</param>
    /// <exception cref="InputException">The text has faults.</exception>
    public static T Parse<T>(string name, string text, Func<TomlTable, T> read)
    {
        var faults = new Faults();
        var top = new TomlTable(TomlTree.Build(TomlSyntax.Parse(name, text), name, faults), faults);
        T result = read(top);
        top.CheckKeys();
        faults.ThrowIfAny();
        return result;
    }
}
