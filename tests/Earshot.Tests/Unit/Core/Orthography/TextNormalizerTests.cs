using Earshot.Orthography;

namespace Earshot.Tests.Unit.Core.Orthography;

public sealed class TextNormalizerTests
{
    [Theory]
    [InlineData("  Turn\u00A0ON\tthe\r\nlight ", "turn on the light")]
    [InlineData("What’s\0it‘s it´s", "what's it's it's")]
    [InlineData("CAFE\u0301 BU\u0308CKE", "café bücke")]
    [InlineData("Vie\u0323\u0302t", "việt")]
    [InlineData("СТОИ\u0306 Α\u0301λφα", "стой άλφα")]
    [InlineData("か\u3099 ハ\u309A", "が パ")]
    [InlineData("\u1112\u1161\u11AB\u1100\u1173\u11AF", "한글")]
    [InlineData("\u0301q\u0301", "\u0301q\u0301")]
    public void However_words_are_typed_they_come_out_in_one_form(string typed, string tidy)
    {
        Assert.Equal(tidy, TextNormalizer.Tidy(typed));
        Assert.Equal(tidy, TextNormalizer.Tidy(tidy));
    }

    [Fact]
    public void Every_joined_accent_is_as_Unicode_has_it()
    {
        const string Decompose = "import sys, unicodedata; print(unicodedata.normalize('NFD', sys.argv[1]), end='')";
        Assert.SkipUnless(File.Exists("/usr/bin/python3"), "Install Debian's python3.");
        IEnumerable<char> marks = Enumerable.Range(0x300, 0x70).Concat([0x3099, 0x309A]).Select(code => (char)code);
        string[] joined =
        [
            .. from letter in Enumerable.Range('a', 0x2000).Concat(Enumerable.Range(0x3040, 0xC0))
               from mark in marks
               where Accents.Compose($"{(char)letter}{mark}").Length == 1
               select $"{(char)letter}{mark}",
        ];
        string Apart(IEnumerable<string> letters) =>
            Call.Process(["/usr/bin/python3", "-X", "utf8", "-c", Decompose, string.Concat(letters)]).Output;

        Assert.InRange(joined.Length, 300, 400);
        Assert.Equal(Apart(joined), Apart(joined.Select(Accents.Compose)));
    }
}
