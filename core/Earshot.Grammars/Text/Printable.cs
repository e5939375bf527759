namespace Earshot.Text;

/// <summary>Keeps a user's text from breaking a line in two, or from steering the terminal.</summary>
internal static class Printable
{
    /// <summary>Each control character but the tab is spelt out, as in <c>\x1B</c>.</summary>
    public static string Of(string text)
    {
        static bool IsUnprintable(char c) => char.IsControl(c) && c != '\t';
        return text.Any(IsUnprintable)
            ? string.Concat(text.Select(c => IsUnprintable(c) ? $"\\x{(int)c:X2}" : $"{c}"))
            : text;
    }
}
