using System.Text.Json;
using Earshot.Compiling;
using Earshot.Tools.Compiling;
using Earshot.Tools.Sphinx;

namespace Earshot.Tests.Unit.Tools.Commands;

public sealed class CompileCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly string _toy;

    public CompileCommandTests() => _toy = new ToySphinx().Write(_scratch);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_sample_grammar_gives_text_intents_and_slots_for_the_sample_recording()
    {
        Assert.Equal(
            [
                """set the fan to three: setFan {"level":"three"}""",
                """open the left window: moveWindow {"action":"open","side":"left"}""",
                """set the temperature to twenty one degrees: setTemperature {"degrees":"twenty one"}""",
            ],
            RecognizeCar().Select(json =>
                $"{json.GetProperty("text")}: {json.GetProperty("intent")} {json.GetProperty("slots")}"));
    }

    [Fact]
    public void With_a_wake_phrase_only_what_follows_it_counts()
    {
        Assert.Equal(
            ["wake hey computer", "command next song", "command set the temperature to twenty one degrees"],
            RecognizeCar("--wake", "hey computer")
                .Where(json => json.GetProperty("event").GetString() != "timeout")
                .Select(json => $"{json.GetProperty("event")} {json.GetProperty("text")}"));
    }

    [Theory]
    [InlineData("001", "ten of clubs")]
    [InlineData("002", "four queen of clubs")]
    [InlineData("003", "seven of clubs")]
    [InlineData("004", "five five")]
    [InlineData("005", "eight of spades four of clubs seven of hearts")]
    public void The_cards_of_PocketSphinx_are_heard_and_accepted(string name, string text)
    {
        string model = _scratch.Write("cards", Compiled.BytesOf(Inputs.SphinxTestData("cards/cards.gram")));
        Assert.Equal([text], Texts("--model", model, Inputs.SphinxTestData($"cards/{name}.wav")));
    }

    [Theory]
    [InlineData("goforward.raw", "go forward ten meters")]
    [InlineData("numbers.raw")]
    [InlineData("something.raw")]
    public void Its_robot_obeys_its_command_and_nothing_else(string name, params string[] texts)
    {
        string grammar = Inputs.SphinxTestData("goforward.gram");
        string model = _scratch.Write("robot", Compiled.BytesOf(grammar, warning: "from \"go forward ten meter\""));
        Assert.Equal(
            texts,
            Texts("--model", model, "--raw", "s16le",
                "--rate", "16000", "--channels", "1", Inputs.SphinxTestData(name)));
    }

    [Fact]
    public void A_thousand_phrases_compile_and_the_right_one_is_found()
    {
        string[] verbs = ["set", "turn", "move", "put", "take", "bring", "push", "switch", "change", "send"];
        string[] things = ["fan", "van", "seat", "heat", "light", "wiper", "radio", "mirror", "volume", "screen"];
        string list = _scratch.Write("many.txt", string.Join(
            '\n',
            from verb in verbs
            from thing in things
            from level in Enumerable.Range(0, 10)
            select $"{verb} the {thing} to {level}"));
        string model = _scratch.Write("many", Compiled.BytesOf(list, warning: "the van to"));

        Assert.Equal("set the fan to three", Texts("--model", model, "--threshold", "0", Compiled.CarPath)[0]);
    }

    [Fact]
    public void A_dictionary_adds_words_to_the_built_in_ones_and_a_guessed_word_gets_a_near_match()
    {
        string[] command =
            ["compile", _scratch.Write("list.txt", "call zyzzor\nopen the windoww"), "--out", _scratch["out"]];

        Call first = Call.Tool([.. command, "--dictionary", _scratch.Write("names", "zyzzor Z IH1 Z ER0")]).Succeeded();
        Assert.Matches(@"^windoww W IH N D OW.*  # .*list.txt:2; did you mean ""window""\?$", first.ErrorLines[1]);

        byte[] guessed = File.ReadAllBytes(_scratch["out"]);
        string pasted = _scratch.Write("names", $"zyzzor Z IH1 Z ER0\n{string.Join('\n', first.ErrorLines[1..])}");
        Assert.Empty(Call.Tool([.. command, "--dictionary", pasted]).Succeeded().Error);
        Assert.Equal(guessed, File.ReadAllBytes(_scratch["out"]));
    }

    [Fact]
    public void The_check_compares_the_integer_network_with_its_master()
    {
        IEnumerable<string> rows =
            Inputs.DriveWords.Select((word, i) => $"{_scratch.Write($"{i}.wav", Inputs.DriveWord(i))}\t{word}");
        string[] check = ["--check", _scratch.Write("words.tsv", $"path\ttext\n{string.Join('\n', rows)}")];
        string list = _scratch.Write("words.txt", string.Join('\n', Inputs.DriveWords));

        Call call = Call.Tool(["compile", list, "--out", _scratch["network"], .. check]).Succeeded();

        Assert.Matches(
            @"score error +0\.0[1-9]\d nats rms.*\nword accuracy +100.00% before, 100.00% after", call.Output);
        Compile("ba", check).Refused(1, "--check", "Sphinx");
        Assert.False(File.Exists(_scratch["out"]));
    }

    [Fact]
    public void A_network_must_be_one_and_needs_its_dictionary_and_no_bridge()
    {
        string[] command = ["compile", Stored.PathOf("phrases.txt"), "--out", _scratch["out"], "--acoustic"];
        string[] dictionary = ["--dictionary", Stored.PathOf("house.dict")];

        Call.Tool([.. command, Inputs.ModelPath]).Refused(1, "not an Earshot network master", "earshot-trainer");
        Call.Tool([.. command, Stored.Network]).Refused(1, "not English", "--dictionary");
        Call.Tool([.. command, Stored.Network, .. dictionary, "--bridge", Stored.PathOf("phones.bridge")])
            .Refused(1, "a bridge is for a Sphinx model");
        Call.Tool("inspect", Stored.Network).Refused(1, "a network's master", "compile --acoustic");
    }

    [Fact]
    public void Only_the_states_of_the_grammar_and_of_the_phone_loop_are_kept()
    {
        Compile("bak").Succeeded();

        // Two states for each of three triphones and three base phones, and the pause.
        Assert.Equal(2 * 3 + 2 * 3 + 1, Model.Load(_scratch["out"]).Acoustics.StateCount);
    }

    [Fact]
    public void Missing_words_are_listed_at_once_and_a_dictionary_adds_them()
    {
        Call call = Compile("ba\nbaka\nkab ba");
        Assert.Equal(1, call.ExitCode);
        Assert.Collection(
            call.ErrorLines,
            line => Assert.Contains("list.txt:2: \"baka\" is not in the dictionary", line),
            line => Assert.Contains("list.txt:3: \"kab\" is not in the dictionary", line));
        Assert.False(File.Exists(_scratch["out"]));

        Compile("ba\nbaka\nkab ba", "--dictionary", _scratch.Write("more", "baka B AA K AA\nkab K AA B")).Succeeded();
        Assert.Equal(["ba", "baka", "kab"], Model.Load(_scratch["out"]).Words.Order());
    }

    [Fact]
    public void Phrases_that_sound_alike_and_a_phone_model_without_a_bridge_get_warnings() => Assert.Collection(
        Compile("ka\ncah").Succeeded().ErrorLines,
        line => Assert.Contains("sound", line),
        line => Assert.Contains("no bridge and will do worse in noise; make one with earshot-model bridge", line));

    [Fact]
    public void A_phone_model_or_dictionary_that_is_missing_is_named()
    {
        File.Delete(_scratch["cmudict-toy.dict"]);
        Compile("ba").Refused(1, "no dictionary lies beside this model", "--dictionary");
        Directory.Delete(_toy, recursive: true);
        Compile("ba").Refused(1, _toy, "no such folder");
        Directory.CreateDirectory(_toy);
        Compile("ba").Refused(1, _toy, "no phone model in this folder");
    }

    [Fact]
    public void A_bridge_alone_chooses_the_Sphinx_model_of_Debian()
    {
        byte[] named = Compiled.BytesOf(Compiled.CarGrammar, isSphinx: true);
        string bridge = _scratch.Write("own.bridge", Bridge.BuiltIn.ToBytes());

        Call.Tool("compile", Compiled.CarGrammar, "--bridge", bridge, "--out", _scratch["out"]).Succeeded();

        Assert.Equal(named, File.ReadAllBytes(_scratch["out"]));
    }

    [Fact]
    public void A_bridge_must_be_one_and_be_made_for_the_phone_model()
    {
        Compile("ba", "--bridge", _scratch.Write("other", Bridge.BuiltIn.ToBytes()))
            .Refused(1, "learned for another phone model");
        Compile("ba", "--bridge", Inputs.ModelPath).Refused(1, "not an Earshot bridge", "earshot-model bridge");

        int fingerprint = PhoneModel.Read(_toy).Fingerprint;
        Compile("ba", "--bridge", _scratch.Write("odd", (Bridge.BuiltIn with { Fingerprint = fingerprint }).ToBytes()))
            .Refused(1, "learned for another phone model");
    }

    [Fact]
    public void The_output_never_replaces_an_input()
    {
        string list = _scratch.Write("list.txt", "ba");
        Assert.NotEqual(0, Call.Tool("compile", list, "--acoustic", _toy, "--out", list).ExitCode);
        Assert.Equal("ba", File.ReadAllText(list));
    }

    [Fact]
    public void A_grammar_past_the_limit_of_states_is_refused()
    {
        string dictionary = _scratch.Write("long", "long " + string.Join(' ', Enumerable.Repeat("B AA", 10)));
        string phrase = string.Join(' ', Enumerable.Repeat("long", 250));
        string[] first = ["a", "ba", "bak", "bab"];
        IEnumerable<string> starts =
            from a in first from b in first from c in first from d in first select $"{a} {b} {c} {d}";

        Compile(string.Join('\n', starts.Select(start => $"{start} {phrase} {start}")), "--dictionary", dictionary)
            .Refused(1, "list.txt", $"limit of {PhoneGraph.MaxStates:N0} phone states");
    }

    private static string[] Texts(params string[] arguments) =>
    [
        .. Call.Device(["recognize", "--json", .. arguments]).Succeeded().Json
            .Select(json => json.GetProperty("text").GetString()!),
    ];

    private JsonElement[] RecognizeCar(params string[] options)
    {
        string model = _scratch.Write("car", Compiled.BytesOf(Compiled.CarGrammar));
        return Call.Device(["recognize", "--model", model, "--json", .. options, Compiled.CarPath]).Succeeded().Json;
    }

    private Call Compile(string phrases, params string[] options) => Call.Tool(
        ["compile", _scratch.Write("list.txt", phrases), "--acoustic", _toy, "--out", _scratch["out"], .. options]);
}
