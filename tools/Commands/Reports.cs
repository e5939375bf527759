using System.Text.Encodings.Web;
using System.Text.Json;
using Earshot.Text;

namespace Earshot.Tools.Commands;

/// <summary>Output of figures, as aligned text or as JSON.</summary>
internal static class Reports
{
    private static readonly JsonSerializerOptions JsonOptions = new(JsonSerializerDefaults.Web)
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void WriteJson<T>(this TextWriter output, T value) =>
        output.WriteLine(JsonSerializer.Serialize(value, JsonOptions));

    /// <summary>
    /// The first <paramref name="textColumns"/> are set to the left, and the rest, being numbers, to the right.
    /// </summary>
    public static void WriteTable(this TextWriter output, int textColumns, params string[][] rows)
    {
        rows = Array.ConvertAll(rows, row => Array.ConvertAll(row, Printable.Of));
        int[] widths = [.. Enumerable.Range(0, rows[0].Length).Select(column => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
        {
            IEnumerable<string> cells =
                row.Select((cell, i) => i < textColumns ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i]));
            output.WriteLine(string.Join("  ", cells).TrimEnd());
        }
    }
}
