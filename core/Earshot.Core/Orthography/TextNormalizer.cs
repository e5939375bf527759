using System.Text;

namespace Earshot.Orthography;

/// <summary>Text normalisation: words, however they were typed, in the one form that models and results use.</summary>
internal static class TextNormalizer
{
    /// <summary>In lower case, with plain apostrophes, and each accent joined to its letter.</summary>
    public static string[] Words(string text) => Tidy(text).Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The <see cref="Words"/> with single spaces, like <see cref="Recognition.Text"/>.</summary>
    public static string Tidy(string text) => Fold(Respace(text));

    /// <summary>What is the same in any letter case, and however its accents and apostrophes are encoded.</summary>
    public static string Fold(string text) => Ascii.IsValid(text)
        ? text.ToLowerInvariant()
        : Accents.Compose(PlainApostrophes(text).ToLowerInvariant());

    /// <summary>With single spaces and plain apostrophes. Control characters count as spaces.</summary>
    public static string Respace(string text)
    {
        char[] spaced = Array.ConvertAll(PlainApostrophes(text).ToCharArray(), c => char.IsControl(c) ? ' ' : c);
        return string.Join(' ', new string(spaced).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }

    public static string PlainApostrophes(string text) => text.Replace('’', '\'').Replace('‘', '\'').Replace('´', '\'');
}
