using Earshot.Pronunciation;
using Earshot.Text;

namespace Earshot.Tests.Unit.Grammars;

public sealed class LexiconTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("read R IY D\nread(2) R EH D")]
    [InlineData(";;; 1993\r\nREAD  R IY1 D\r\nREAD(1)  R EH1 D\r\nREAD(2)  R EH2 D\r\n")]
    [InlineData("# Mine\n\n  Read\tr iy d # now\n// more\nread\u00A0r Eh0 d")]
    [InlineData("My words\n\nWord;Phones\n\"read\";\"R IY D\"\nread;R;EH;D;;\n")]
    [InlineData("word,pronunciation\nread,R IY D\n,\nread(2),R EH D")]
    [InlineData("Mine\nword phones\nread R IY D\nread R EH D")]
    [InlineData("Phones\tWord\nR IY D\tread\n# more\nR EH D\tread")]
    [InlineData(",word,phones\n0,read,R IY D\n1,read,R EH D")]
    [InlineData("no|word|phones|by\n1|read|R IY D|me\n2|read|R EH D")]
    public void Case_stress_spacing_and_comments_change_nothing(string text) =>
        Assert.Equal(["R IY D", "R EH D"], Find(_bench.ReadLexicon(text), "rEAD"));

    [Fact]
    public void Later_files_add_to_earlier_ones()
    {
        Lexicon lexicon = _bench.ReadLexicon("a AH\nbe B IY", "a EY\na AH\ndon’t D OW N T");
        Assert.Equal(["AH", "EY"], Find(lexicon, "a"));
        Assert.Equal(["B IY"], Find(lexicon, "be"));
        Assert.Equal(["D OW N T"], Find(lexicon, "don't"));
        Assert.Empty(lexicon.Find("sea"));
    }

    [Fact]
    public void Phones_that_differ_in_case_or_stress_are_kept_apart_if_the_model_has_both() => Assert.Equal(
        [[0, 1, 2, 1, 0]], Lexicon.Read([_bench.Write("d", "word a A a1 A2 a0")], ["a", "A", "a1"]).Find("word"));

    [Theory]
    [InlineData("a-b", "AH B IY", "EY B IY")]
    [InlineData("b-a", "B AA")]
    [InlineData("prof", "P R AA F")]
    [InlineData("a-c")]
    [InlineData("a_b")]
    public void A_word_may_be_made_of_known_parts_or_lack_its_full_stop(string word, params string[] expected) =>
        Assert.Equal(expected, Find(_bench.ReadLexicon("a AH\na(2) EY\nb B IY\nb-a B AA\nprof. P R AA F"), word));

    [Fact]
    public void The_pronunciations_of_a_compound_do_not_multiply_for_ever() => Assert.Equal(
        16, _bench.ReadLexicon("a AH\na(2) EY").Find(string.Join('-', Enumerable.Repeat("a", 40))).Length);

    [Fact]
    public void Bad_lines_are_listed_together() => Assert.Collection(
        _bench.Faults(() => _bench.ReadLexicon("a AH\nthe DH AX", "\n\nfrappe").Checked()),
        fault => Assert.StartsWith("d1:2: \"AX\" in \"the\" is not a phone of the acoustic model; use AA, AE", fault),
        fault => Assert.StartsWith("d2:3: \"frappe\" has no phones; ", fault));

    [Theory]
    [InlineData("\n\nread,\"R IY D, R EH D\"")]
    [InlineData("\n\nread\tR IY D\tR EH D")]
    [InlineData("word;phones 1;phones 2\n\nread;R IY D;R EH D")]
    [InlineData("Mine\nphones,word\n\"R IY D\nR EH D\",read")]
    public void Two_pronunciations_in_a_row_are_not_joined(string text) => Assert.StartsWith(
        "d1:3: \"read\" has phones in several cells",
        Assert.Single(_bench.Faults(() => _bench.ReadLexicon(text).Checked())));

    [Fact]
    public void A_missing_file_is_named() => Assert.Equal(
        ["no.dict: no such file or folder; check the path"],
        _bench.Faults(() => Lexicon.Read(["no.dict"], Workbench.Phones)));

    [Fact]
    public void With_other_phones_than_English_all_missing_words_are_listed_with_the_nearest_known_ones()
    {
        string path = _bench.Write("d", "fight F\nlift L\nlight L\nlights L\nlit L\nnight N\non N");
        Lexicon lexicon = Lexicon.Read([path], ["F", "L", "N"]);
        Assert.Equal(
            [
                "g:1: \"lihgt\" is not in the dictionary; write \"light\", \"lift\" or \"lit\" if you meant that, "
                    + "or add it with --dictionary",
                "g:3: \"frappe\" is not in the dictionary; add it with --dictionary",
            ],
            _bench.Faults(() => lexicon.Pronounce(_bench.Read("lihgt on\non\nfrappe lihgt"))));
    }

    [Fact]
    public void A_lone_sign_is_near_no_word() => Assert.Empty(NearWords.Find(_bench.ReadLexicon("a AH\nb B"), "№"));

    [Fact]
    public void The_quick_search_for_near_words_misses_none()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 100; trial++)
        {
            string other = random.GetString("abcde", random.Next(3, 9));
            Lexicon lexicon = _bench.ReadLexicon($"{other} AH");
            Assert.All(
                Enumerable.Range(0, 50).Select(_ => random.GetString("abcde", random.Next(5, 8))),
                word => Assert.Equal(Spelling.Slips(word, other) <= 2, NearWords.Find(lexicon, word).Length == 1));
        }
    }

    private static IEnumerable<string> Find(Lexicon lexicon, string word) =>
        lexicon.Find(word).Select(phones => string.Join(' ', phones.Select(phone => Workbench.Phones[phone])));
}
