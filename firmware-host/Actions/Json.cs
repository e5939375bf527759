using System.Text.Encodings.Web;

namespace Earshot.Host.Actions;

internal static class Json
{
    /// <summary>The text as it stands between the quotes of a JSON string.</summary>
    public static string Escape(string text) => JavaScriptEncoder.UnsafeRelaxedJsonEscaping.Encode(text);
}
