using System.Text;
using System.Text.Json;
using Earshot.Compiling;
using Earshot.Control;
using Earshot.Host.Actions;
using Earshot.ModelFiles;
using Earshot.Readers;
using Earshot.Readers.Lists;
using Earshot.Syntax;
using Earshot.Tests.Unit.Grammars;
using Earshot.Text;

namespace Earshot.Tests.Unit.Fuzzing;

/// <summary>What the device compiles while it runs: other tools' sentences, values, lists and orders.</summary>
public sealed class GrammarFormatTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(SentencesIniTests.House)]
    [InlineData(SentenceYamlTests.House)]
    [InlineData("""
        public <a> = tune (87.5..90,0.1 | (jazz | "late news"):"N 1") {to} [-3..3 {by}] (on {s=ON} | off:0 {s});
        #--- names
        public <b> = call (Zoë | hdmi | r&b | a4's | <c>) {who}; <c> = <VOID>;
        """)]
    public void Damaged_sentences_are_compiled_or_refused(string text) => Fuzzer.Run(400, mutator =>
    {
        string path = _scratch.Write("g", mutator.Text(text));

        // Damage can make a good sentence of thousands of numerals, whose graph rightly takes more than a trial may.
        if (new FileInfo(path).Length < text.Length + 1000)
        {
            Model model =
                Compilation.Load(path, new Dictionary<string, string>(), AcousticSource.English([]), _ => { }).Model;
            Assert.NotNull(ModelFile.Read(new MemoryStream(ModelFile.Write(model))));
        }
        else
        {
            GrammarFile.ReadRules(path, new ReadingContext(_ => { }));
        }
    });

    [Fact]
    public void A_damaged_list_is_compiled_or_refused()
    {
        string[] texts =
            [File.ReadAllText(HeadUnit.ContactsPath), "Value;Say\n1.5;\"Lee, Ann\"\n;Bo ❤\n", "Ann\n# c\nBo 2\n"];
        Fuzzer.Run(300, mutator => HeadUnit.Grammar.Compilation.WithList(
            "contact", ListFile.Read(_scratch.Write("l", mutator.Text(mutator.OneOf(texts)))), _ => { }));
    }

    [Fact]
    public void A_damaged_order_gets_one_line_of_JSON()
    {
        string[] orders =
        [
            """{"id": [1, "a"], "intents": ["confirm", "cancel"], "seconds": 2.5, "wake": true}""",
            """{"list": "contact", "items": ["Ann Lee and the name of her firm", {"say": "Bo Zoë", "value": -1.5}]}""",
        ];
        var controller = new Controller(new RecognitionStream(HeadUnit.Grammar.Model), HeadUnit.Grammar.Compilation);
        Fuzzer.Run(1000, mutator =>
        {
            List<string> replies = [];
            string? fault =
                controller.Answer(Encoding.UTF8.GetString(mutator.Text(mutator.OneOf(orders))), replies.Add);
            Assert.DoesNotContain('\n', Assert.Single(replies));
            Assert.Equal(
                fault is null ? "ok" : "error", JsonElement.Parse(replies[0]).GetProperty("event").GetString());
            _ = fault is null ? 0 : throw new InputException($"order: {fault}");
        });
    }

    [Fact]
    public void A_damaged_dialog_is_tried_or_refused()
    {
        Array.ForEach(
            ["values.gram", "things.csv", "names.dict"],
            name => _scratch.Write(name, File.ReadAllBytes(Stored.PathOf(name, "1.1"))));
        string text = File.ReadAllText(Stored.PathOf("dialog.toml", "1.1"));
        string sample = File.ReadAllText(HeadUnit.ConfigurationPath);
        Fuzzer.Run(400, mutator =>
        {
            if (mutator.OneOf(true, false))
            {
                Configuration.Load(_scratch.Write("c", mutator.Text(sample)));
                return;
            }

            string path = _scratch.Write("c", mutator.Text(text));
            Call.Device(["try", "--dry-run", "--config", path, "lamp on"]).ThrowIfRefused();
        });
    }
}
