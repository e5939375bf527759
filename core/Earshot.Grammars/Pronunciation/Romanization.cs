using System.Buffers;
using System.Text;
using Earshot.Orthography;

namespace Earshot.Pronunciation;

/// <summary>Words in other Latin alphabets, as English spells them.</summary>
internal static class Romanization
{
    private static readonly SearchValues<char> Readable =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789'-_./&+@%");

    /// <summary>A word in lower case without its accents; null if it has another script or sign.</summary>
    /// <param name="keepsSounds">Some accented letters become those that sound alike in English.</param>
    public static string? Of(string word, bool keepsSounds)
    {
        if (!word.AsSpan().ContainsAnyExcept(Readable))
        {
            return word;
        }

        var spelt = new StringBuilder();
        foreach ((int index, char letter) in word.Index())
        {
            spelt.Append((keepsSounds ? SoundOf(letter, index == word.Length - 1) : null) ?? Plain(letter));
        }

        return spelt.ToString().AsSpan().ContainsAnyExcept(Readable) ? null : spelt.ToString();
    }

    private static string? SoundOf(char letter, bool isLast) => letter switch
    {
        'é' when isLast => "ay",
        'ç' => "s",
        'ñ' or 'ń' or 'ň' => "ny",
        'č' or 'ć' => "ch",
        'š' or 'ś' or 'ş' or 'ș' => "sh",
        'ž' or 'ż' or 'ź' => "zh",
        'ț' or 'ţ' => "ts",
        'ł' => "w",
        'ğ' => "",
        _ => null,
    };

    private static string Plain(char letter) => Accents.BaseOf(letter) switch
    {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'ø' => "o",
        'ł' => "l",
        'đ' => "d",
        'ð' or 'þ' => "th",
        'ı' or 'İ' => "i",
        'ħ' => "h",
        'ʻ' or 'ʼ' or '·' or (>= '\u0300' and <= '\u036F') => "",
        char other => other.ToString(),
    };
}
