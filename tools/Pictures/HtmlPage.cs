using System.Net;
using System.Text;

namespace Earshot.Tools.Pictures;

/// <summary>A page that needs no other file. Whatever text it is given stays text.</summary>
internal sealed class HtmlPage(string title)
{
    private const string Style = """
        body { font: 15px/1.45 system-ui, sans-serif; max-width: 1100px; margin: 2em auto; padding: 0 1em; }
        img { max-width: 100%; height: auto; }
        div { overflow-x: auto; }
        table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; }
        th, td { padding: 0.2em 0.8em; text-align: right; border-bottom: 1px solid #ddd; }
        .text { text-align: left; }
        """;

    private readonly List<string> _parts = [];

    public void Heading(string text) => _parts.Add($"<h2>{Escape(text)}</h2>");

    public void Paragraph(string text) => _parts.Add($"<p>{Escape(text)}</p>");

    public void Chart(byte[] png, string description) => _parts.Add(
        $"""<img width="{Charts.Width}" height="{Charts.Height}" alt="{Escape(description)}" """
        + $"""src="data:image/png;base64,{Convert.ToBase64String(png)}">""");

    public void Table(Table table)
    {
        string Row(string[] cells, string tag) => string.Concat(cells.Select((cell, i) =>
            $"<{tag}{(i < table.TextColumns ? " class=\"text\"" : "")}>{Escape(cell)}</{tag}>"));

        _parts.Add("<div><table>");
        _parts.AddRange(table.Rows.Select((cells, i) => $"<tr>{Row(cells, i == 0 ? "th" : "td")}</tr>"));
        _parts.Add("</table></div>");
    }

    public byte[] ToBytes() => Encoding.UTF8.GetBytes($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{Escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        <h1>{Escape(title)}</h1>
        {string.Join('\n', _parts)}
        </body>
        </html>

        """);

    private static string Escape(string text) => WebUtility.HtmlEncode(text);
}
