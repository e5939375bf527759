using System.Text;
using Earshot.Automata;
using Earshot.Readers.Lists;

namespace Earshot.Tests.Unit.Grammars;

public sealed class PhraseListTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Each_line_is_a_phrase_but_for_comments_and_blanks()
    {
        FiniteStateGrammar grammar = _bench.Read("""
            # Lights <on> and [off]
            Lights on  # the big ones

            // grammar
            lights off // all
            LIGHTS ON
            """);

        Assert.Equal("lights off | lights on", grammar.Phrases());
        Assert.Equal(["g:2", "g:2", "g:5"], _bench.Origins(grammar));
        Assert.Null(grammar.Semantics);
    }

    [Theory]
    [InlineData("What’s the time, please?", "what's the time please")]
    [InlineData("\"Stop!\" (now)...or—never;;", "stop now or never")]
    [InlineData("say ‘good night’ to the kids' toys", "say good night to the kids' toys")]
    [InlineData("Wake me at 7:05 a.m.", "wake me at seven oh five a.m.")]
    [InlineData("Call Dr. Jones - at home.", "call dr jones at home")]
    [InlineData("a 12-ounce sugar\u2011free rum & cola", "a twelve ounce sugar-free rum and cola")]
    [InlineData("\tgo\u00A0 o\u00ADn\u200B", "go on")]
    [InlineData("- go", "go")]
    [InlineData("• go", "go")]
    [InlineData("12. go", "go")]
    [InlineData("1. “Go”", "go")]
    [InlineData("(1) go", "go")]
    [InlineData("1 - go", "go")]
    [InlineData("2: go", "go")]
    [InlineData("3\tgo", "go")]
    [InlineData("1.1\tgo", "go")]
    [InlineData("1,go", "go")]
    [InlineData("2;\"go\";", "go")]
    [InlineData("go # 2 of them", "go")]
    [InlineData("track # 5", "track # five")]
    [InlineData("B) go", "go")]
    [InlineData("iv. go", "go")]
    [InlineData("o\tgo", "go")]
    [InlineData("\uF0B7\tgo", "go")]
    [InlineData("▪go", "go")]
    [InlineData("2 cups", "two cups")]
    [InlineData("2.5 cups", "two point five cups")]
    [InlineData("a cup", "a cup")]
    [InlineData("3.", "three")]
    [InlineData("import grammar", "import grammar")]
    [InlineData("¿Qué TAL?", "qué tal")]
    [InlineData("Включи СВЕТ!", "включи свет")]
    [InlineData("電気、つけて。", "電気 つけて")]
    [InlineData("बत्ती जलाओ।", "बत्ती जलाओ")]
    [InlineData("می\u200Cروم؟", "می\u200Cروم")]
    public void A_line_is_read_as_it_is_said(string line, string phrase) =>
        Assert.Equal(phrase, _bench.Read(line).Phrases());

    [Theory]
    [InlineData("0", "zero")]
    [InlineData("21", "twenty one")]
    [InlineData("105", "one hundred five")]
    [InlineData("1,000", "one thousand")]
    [InlineData("2000340.", "two million three hundred forty")]
    [InlineData("2.50", "two point five zero")]
    [InlineData(".5", "point five")]
    [InlineData("007", "zero zero seven")]
    [InlineData("1st 2nd 3RD 12th", "first second third twelfth")]
    [InlineData("21st 40th 100th", "twenty first fortieth one hundredth")]
    [InlineData("50% 5 %", "fifty percent five percent")]
    [InlineData("-5° +1°", "minus five degrees plus one degree")]
    [InlineData("7:00 19:30", "seven o'clock nineteen thirty")]
    [InlineData("1, 2", "one two")]
    [InlineData("mp3 2,5 1.2.3 1/2 1-5", "mp3 2,5 1.2.3 1/2 1-5")]
    public void Numerals_are_spelt_out_unless_it_would_take_a_guess(string numeral, string phrase) =>
        Assert.Equal(phrase, _bench.Read(numeral).Phrases());

    [Theory]
    [InlineData("Command;Action\nlights on;lamp", "g:1: this is a table")]
    [InlineData("My commands:\nlights on\t\nset the fan to 3\tfan", "g:3: this is a table")]
    [InlineData("\"lights on, please\",1\nlights off,2", "g:1: this is a table")]
    [InlineData("No,What to say\n1,lights on", "g:1: this is a table")]
    [InlineData("Phrase,Note\ngo,\"loud\nstop,soft", "g:2: a cell runs over several lines")]
    [InlineData("PK\u0003\u0004", "g: this is an office document")]
    [InlineData(@"{\rtf1 lights on}", "g: this is an office document")]
    [InlineData("RIFF\0\0\0\0WAVE", "g: this is a recording")]
    [InlineData("EARSHOTQ\u0001", "g: this is a model")]
    public void A_file_of_another_kind_is_named(string text, string fault) =>
        Assert.StartsWith(fault, Assert.Single(_bench.Faults(text)));

    [Theory]
    [InlineData("\nCommands\ngo\nstop", "go | stop", "g:2: this is taken for a title")]
    [InlineData("In the car\n\nPhrase\ngo\nstop", "go | stop", "g:3: only the phrases under this header")]
    [InlineData("Action,Phrase\nlamp,\"Go, now\"\nbrake,stop", "go now | stop", "g:1: only the phrases under")]
    [InlineData("Phrase,Note\ngo,\"see # 1 a\"\n# wait,b\nstop # c,d", "go | stop", "g:1: only the phrases under")]
    [InlineData("Things to say:\ngo", "go", "g:1: this is taken for a title")]
    [InlineData("go\nlights\ton", "go | lights on", "g:2: the whole line is one phrase")]
    [InlineData("go, stop, wait", "go stop wait", "g:1: the whole line is one phrase")]
    public void A_line_that_may_be_no_one_phrase_gets_a_warning(string text, string phrases, string warning)
    {
        Assert.Equal(phrases, _bench.Read(text).Phrases());
        Assert.StartsWith(warning, Assert.Single(_bench.Warnings));
    }

    [Theory]
    [InlineData("go, please\nstop, please", "go please | stop please")]
    [InlineData("add 1,000\nadd 2,000", "add one thousand | add two thousand")]
    [InlineData("\tgo\t\n1\tstop\t", "go | stop")]
    [InlineData("Phrase\ngo, please\nstop", "go please | stop")]
    [InlineData(",phrase\n0,go\n1,stop", "go | stop")]
    [InlineData("go\ncommands", "commands | go")]
    public void Commas_and_tabs_that_part_no_cells_pass_in_silence(string text, string phrases)
    {
        Assert.Equal(phrases, _bench.Read(text).Phrases());
        Assert.Empty(_bench.Warnings);
    }

    [Fact]
    public void A_comma_in_JSGF_is_no_choice_and_gets_one_warning()
    {
        Assert.Equal("go one thousand on off", _bench.Read("public <a> = \"go,\" 1,000\n(on, off,);").Phrases());
        Assert.StartsWith("g:2: a comma is ignored", Assert.Single(_bench.Warnings));
    }

    [Fact]
    public void A_number_beyond_the_trillions_is_read_digit_by_digit() =>
        Assert.Equal(["nine"], _bench.Read(new string('9', 30)).Words);

    [Theory]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("iso-8859-1", "\r")]
    public void How_the_file_was_saved_changes_nothing(string name, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes($"café{lineEnd}tea{lineEnd}\x1A")];
        Assert.Equal("café | tea", _bench.Read(bytes).Phrases());
    }

    [Fact]
    public void The_thresholds_of_a_keyword_list_are_ignored_with_one_warning()
    {
        Assert.Equal("hey you | stop", _bench.Read("hey you /1e-20/\nstop/1.0/\n").Phrases());
        Assert.StartsWith("g:1: thresholds after phrases are ignored", Assert.Single(_bench.Warnings));
    }

    [Fact]
    public void The_signs_of_a_grammar_are_refused_rather_than_dropped() => Assert.Equal(
        ["g:1: | means", "g:3: [ means"], _bench.Faults("on | off\ngo\n[please] stop").Select(fault => fault[..12]));

    [Theory]
    [InlineData("")]
    [InlineData("# nothing\n\n...\n")]
    public void A_list_without_a_phrase_is_refused(string text) =>
        Assert.StartsWith("g:1: there is no phrase", Assert.Single(_bench.Faults(text)));

    [Fact]
    public void Phrases_in_memory_keep_their_words()
    {
        FiniteStateGrammar grammar = PhraseList.Of([["Go", "2"], [], ["go"], ["stop"]]);
        Assert.Equal("go | go 2 | stop", grammar.Phrases());
        Assert.Equal(["phrases:1", "phrases:1", "phrases:4"], grammar.Origins.Select(place => $"{place}"));
    }
}
