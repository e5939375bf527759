using Earshot.Tools.Corpus;
using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Core.Confidence;

public class WordVerifierTests
{
    private static readonly Model House = Compiled.Of(Compiled.HouseGrammar);

    public static IEnumerable<TheoryDataRow<string, string, string>> NearMisses =>
        from voice in (string[])["slt", "rms", "awb"]
        from pair in ((string Said, string Near)[])
        [
            ("unlock the front door", "lock the front door"),
            ("turn on the bedroom light", "turn on the bathroom light"),
            ("set a timer for five minutes", "set a timer for nine minutes"),
            ("hey jarvis", "hey travis"),
            ("hey jarvis", "hey jar"),
            ("hey jarvis", "jarvis"),
        ]
        select new TheoryDataRow<string, string, string>(pair.Said, pair.Near, voice);

    [Theory]
    [MemberData(nameof(NearMisses))]
    public void A_phrase_is_accepted_and_one_a_syllable_away_is_not(string phrase, string near, string voice)
    {
        string[] Hear(string text) => Stages.Recognize(Speech.Stream(Speech.Of(text, voice)), model: House).Texts();

        Assert.Equal([phrase], Hear(phrase));
        Assert.Empty(Hear(near));
    }

    [Theory]
    [MemberData(nameof(Speech.Voices), MemberType = typeof(Speech))]
    public void A_value_that_is_not_on_offer_is_rejected_and_its_slot_shows_it(string voice)
    {
        short[] stream = Speech.Stream(Speech.Of("call susan parker at home", voice));

        Recognition heard = Assert.Single(Speech.Listen(House, new(), stream)).Heard;

        Assert.Equal((EventKind.Rejected, "call susan baker at home"), (heard.Kind, heard.Text));
        Assert.InRange(heard.SlotConfidence["contact"], heard.Confidence, 0.7);
        Assert.InRange(heard.SlotConfidence["place"], heard.SlotConfidence["contact"] + 0.2, 1);
    }

    [Fact]
    public void A_name_that_is_no_contact_calls_nobody()
    {
        string[] firsts = ["anna", "david", "maria", "peter", "laura", "james", "helen", "robert", "karen", "simon"];
        string[] lasts =
            ["miller", "brown", "wilson", "taylor", "clark", "harris", "young", "scott", "evans", "cooper"];
        string[] strangers = ["oliver stone", "grace kelly", "tony walsh", "rachel green", "victor hugo"];
        string[] contacts = [.. firsts.Zip(lasts, (first, last) => $"{first} {last}")];
        using var scratch = new Scratch();
        string grammar = $"#JSGF V1.0; grammar phone; public <call> = call ({string.Join('|', contacts)}) {{who}};";
        Model model = Compiled.Of(scratch.Write("contacts.gram", grammar));
        string[] Called(IEnumerable<string> names) =>
        [
            .. names.Select((name, i) => Speech.Of($"call {name}", ((string[])["slt", "rms", "awb"])[i % 3]))
                .SelectMany(said => Stages.Recognize(Speech.Stream(said), model: model))
                .Select(heard => heard.Slots["who"]),
        ];

        Assert.Equal(contacts, Called(contacts));
        Assert.Empty(Called(strangers));
        Assert.Empty(Called(firsts.Zip(lasts[1..].Append(lasts[0]), (first, last) => $"{first} {last}")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Alternatives_are_other_phrases_in_order_and_change_no_result(bool isCompiled)
    {
        Model model = isCompiled ? Compiled.Of(Compiled.CarGrammar) : Model.BuiltIn;
        short[] samples = isCompiled ? Recordings.Load(Compiled.CarPath) : Inputs.Drive;

        List<Recognition> results = Stages.Recognize(samples, new() { Alternatives = 2 }, model);

        Assert.Equal(Stages.Recognize(samples, model: model), results);
        Assert.Contains(results, heard => heard.Alternatives.Count == 2);
        Assert.All(results, heard =>
        {
            Recognition[] all = [heard, .. heard.Alternatives];
            Assert.InRange(all.Length, 1, 3);
            Assert.Equal(all.DistinctBy(own => own.Text).OrderByDescending(own => own.Confidence), all);
            Assert.All(all, own => Assert.NotNull(model.Grammar.FindPhrase(own.Text)));
        });
    }
}
