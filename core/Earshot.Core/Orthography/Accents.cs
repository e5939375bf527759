using System.Text;

namespace Earshot.Orthography;

/// <summary>
/// Unicode composition (NFC) of a letter and its accent, as keyboards type it; macOS keeps the two apart in the names
/// of files. The runtime can do this only with ICU, which a small board lacks.
/// </summary>
internal static class Accents
{
    // Hangul's syllables are numbered by their first consonant, their vowel and their last consonant, if any.
    private const int Syllables = 0xAC00, Firsts = 0x1100, Vowels = 0x1161, Lasts = 0x11A7;
    private const int FirstCount = 19, VowelCount = 21, LastCount = 28;

    /// <summary>Unicode's form C, for text in lower case: Latin, Greek, Cyrillic, kana and Hangul.</summary>
    public static string Compose(string text)
    {
        var composed = new StringBuilder(text.Length);
        foreach (char next in text)
        {
            if (composed.Length > 0 && Join(composed[^1], next) is char both)
            {
                composed[^1] = both;
            }
            else
            {
                composed.Append(next);
            }
        }

        return composed.ToString();
    }

    /// <summary>A letter without its accents.</summary>
    public static char BaseOf(char letter)
    {
        for (char mark = '\u0300'; mark <= '\u0328' && !char.IsAscii(letter); mark++)
        {
            (string plain, string marked) = LettersFor(mark);
            if (marked.IndexOf(letter) is >= 0 and int index)
            {
                return BaseOf(plain[index]);
            }
        }

        return letter;
    }

    private static char? Join(char letter, char mark)
    {
        if (letter - Firsts is >= 0 and < FirstCount && mark - Vowels is >= 0 and < VowelCount)
        {
            return (char)(Syllables + ((letter - Firsts) * VowelCount + mark - Vowels) * LastCount);
        }

        if (mark - Lasts is > 0 and < LastCount
            && letter - Syllables is >= 0 and < FirstCount * VowelCount * LastCount
            && (letter - Syllables) % LastCount == 0)
        {
            return (char)(letter + mark - Lasts);
        }

        (string plain, string marked) = LettersFor(mark);
        return plain.IndexOf(letter) is >= 0 and int index ? marked[index] : null;
    }

    private static (string Plain, string Marked) LettersFor(char mark) => mark switch
    {
        '\u0300' => ("aeiouünēōwâăêôơưyеи", "àèìòùǜǹḕṑẁầằềồờừỳѐѝ"),
        '\u0301' => ("aeiouyclnrszügåæøçēïkmõōpũwâăêôơưϊαεηιϋουωϒгк", "áéíóúýćĺńŕśźǘǵǻǽǿḉḗḯḱḿṍṓṕṹẃấắếốớứΐάέήίΰόύώϓѓќ"),
        '\u0302' => ("aeioucghjswyzạẹọ", "âêîôûĉĝĥĵŝŵŷẑậệộ"),
        '\u0303' => ("anoiuvâăeêôơưy", "ãñõĩũṽẫẵẽễỗỡữỹ"),
        '\u0304' => ("aeiouüäȧæǫöõȯygḷṛиу", "āēīōūǖǟǡǣǭȫȭȱȳḡḹṝӣӯ"),
        '\u0306' => ("aegiouȩạиужае", "ăĕğĭŏŭḝặйўӂӑӗ"),
        '\u0307' => ("cegzaobdfhmnprsśšṣtwxyſ", "ċėġżȧȯḃḋḟḣṁṅṗṙṡṥṧṩṫẇẋẏẛ"),
        '\u0308' => ("aeiouyhõūwxtιυϒеіаәжзиоөэучы", "äëïöüÿḧṏṻẅẍẗϊϋϔёїӓӛӝӟӥӧӫӭӱӵӹ"),
        '\u0309' => ("aâăeêioôơuưy", "ảẩẳẻểỉỏổởủửỷ"),
        '\u030A' => ("auwy", "åůẘẙ"),
        '\u030B' => ("ouу", "őűӳ"),
        '\u030C' => ("cdelnrstzaiouügkʒjh", "čďěľňřšťžǎǐǒǔǚǧǩǯǰȟ"),
        '\u031B' => ("ou", "ơư"),
        '\u0323' => ("bdhklmnrstvwzaeioơuưy", "ḅḍḥḳḷṃṇṛṣṭṿẉẓạẹịọợụựỵ"),
        '\u0326' => ("st", "șț"),
        '\u0327' => ("cgklnrstedh", "çģķļņŗşţȩḑḩ"),
        '\u0328' => ("aeiuo", "ąęįųǫ"),
        '\u3099' => (
            "かきくけこさしすせそたちつてとはひふへほうゝカキクケコサシスセソタチツテトハヒフヘホウワヰヱヲヽ",
            "がぎぐげござじずぜぞだぢづでどばびぶべぼゔゞガギグゲゴザジズゼゾダヂヅデドバビブベボヴヷヸヹヺヾ"),
        '\u309A' => ("はひふへほハヒフヘホ", "ぱぴぷぺぽパピプペポ"),
        _ => ("", ""),
    };
}
