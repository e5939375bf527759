using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Earshot.Text;

/// <summary>
/// The decoder of encodings other than Unicode. A native program on Linux asks the C library, as the runtime's tables
/// would add 0.7 MB to it.
/// </summary>
internal static unsafe partial class CodePages
{
    /// <summary>Null if the encoding is unknown.</summary>
    /// <param name="name">Java's name for it, such as ISO8859_5, Cp1251 or SJIS, or the internet's.</param>
    public static string? Decode(byte[] bytes, string name)
    {
        string bare = name.ToUpperInvariant().Replace("_", "").Replace("-", "");
        ushort? page = bare switch
        {
            "ISO88591" or "LATIN1" => 1252,
            "SJIS" or "SHIFTJIS" => 932,
            "GB2312" => 936,
            ['C', 'P', ..] or ['M', 'S', ..] when ushort.TryParse(bare[2..], out ushort number) => number,
            _ => null,
        };
        name = bare switch
        {
            "JIS" => "iso-2022-jp",
            ['I', 'S', 'O', '8', '8', '5', '9', .. string part] => $"iso-8859-{part}",
            _ => name,
        };
        if (OperatingSystem.IsLinux() && !RuntimeFeature.IsDynamicCodeSupported)
        {
            return Convert(bytes, page is null ? name : $"CP{page}") ?? Convert(bytes, name.Replace('_', '-'));
        }

        EncodingProvider known = CodePagesEncodingProvider.Instance;
        Encoding? encoding = page is ushort own
            ? known.GetEncoding(own)
            : known.GetEncoding(name) ?? known.GetEncoding(name.Replace('_', '-'));
        return encoding?.GetString(bytes);
    }

    private static string? Convert(byte[] bytes, string name)
    {
        nint converter = Open("UTF-16LE", name);
        if (converter == -1)
        {
            return null;
        }

        // No encoding makes more than a surrogate pair of one byte.
        char[] text = new char[2 * bytes.Length];
        fixed (byte* first = bytes)
        fixed (char* start = text)
        {
            byte* from = first;
            char* to = start;
            (nint left, nint room) = (bytes.Length, text.Length * sizeof(char));
            while (Run(converter, &from, &left, &to, &room) == -1 && left > 0 && room > 0)
            {
                // A byte that means nothing.
                *to++ = '\uFFFD';
                from++;
                (left, room) = (left - 1, room - sizeof(char));
            }

            // Some hold a letter back until they know that no accent follows.
            _ = Run(converter, null, null, &to, &room);
            _ = Close(converter);
            return new string(start, 0, (int)(to - start));
        }
    }

    [LibraryImport("libc", EntryPoint = "iconv_open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint Open(string to, string from);

    [LibraryImport("libc", EntryPoint = "iconv")]
    private static partial nint Run(nint converter, byte** from, nint* left, char** to, nint* room);

    [LibraryImport("libc", EntryPoint = "iconv_close")]
    private static partial int Close(nint converter);
}
