using System.Text;
using Earshot.Host.Actions;
using Earshot.Host.Boards;
using Earshot.Pronunciation;
using Earshot.Readers;
using Earshot.Tests.Unit.Host.Actions;
using Earshot.Text;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;
using Earshot.Tools.Recipes;

namespace Earshot.Tests.Unit.Fuzzing;

public sealed class TextFormatTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_damaged_grammar_or_list_is_read_or_refused()
    {
        string[] texts =
        [
            """
            #JSGF V1.0 UTF-8; grammar g; import <g.*>;
            public <a> = /2/ go <g.b>+ {x} | /1/ "21st \" b" [<a>]; /* c */ <b> = (on | <NULL>)* 2.5; // d
            """,
            File.ReadAllText(Compiled.CarGrammar),
            "# A list\n- Turn on the light.\n2. What's 7:05?\nfan to 50% /1e-20/ // loud\n-1,000.5° & 12-ounce\n",
            "Mine:\nNo;Phrase;Note\n1;\"Lamp, on\";a\n2;fan to 3;\n",
        ];
        Fuzzer.Run(1500, mutator =>
            GrammarFile.Read(_scratch.Write("g", mutator.Text(mutator.OneOf(texts))), _ => { }));
    }

    [Fact]
    public void A_damaged_grammar_or_dictionary_gives_a_model_that_loads_or_is_refused()
    {
        string[] names = ["house.gram", "things.gram", "house.dict"];
        Fuzzer.Run(150, mutator =>
        {
            Array.ForEach(names, name => _scratch.Write(name, Stored.Bytes(name)));
            string damaged = mutator.OneOf(names);
            _scratch.Write(damaged, mutator.Text(Stored.Text(damaged)));
            Call.Tool(Stored.Compile(_scratch["house.gram"], _scratch["model"], _scratch["house.dict"]))
                .ThrowIfRefused();
            Assert.NotEmpty(Model.Load(_scratch["model"]).Words);
        });
    }

    [Fact]
    public void A_damaged_list_of_features_is_read_or_refused() => Fuzzer.Run(500, mutator =>
    {
        string text =
            Encoding.UTF8.GetString(mutator.Text(mutator.OneOf("mfcc,mean9:1,formants:0.25", "ff2", "lda:2,ff2")));
        try
        {
            Assert.NotEmpty(StreamPlan.Parse(mutator.OneOf(text, text, "mfcc"), ScorerKind.Gmm));
        }
        catch (FormatException fault)
        {
            throw new InputException($"--features: {fault.Message}");
        }
    });

    [Fact]
    public void A_damaged_dictionary_is_read_or_refused()
    {
        string[] texts =
        [
            Stored.Text("house.dict"),
            "Names\nword;phones\n\"a.m.\";\"HI1 lo\"\n2,5;TOP ;; why\n",
            "by,Phones,Word\nme,\"HI LO\",lamp\n,MID,fan\n",
        ];
        Fuzzer.Run(1000, mutator =>
            Lexicon.Read([_scratch.Write("d", mutator.Text(mutator.OneOf(texts)))], ["HI", "LO", "MID", "TOP"]));
    }

    [Fact]
    public void A_damaged_manifest_is_read_or_refused()
    {
        _scratch.Write("clips/a é.wav", new short[10]);
        string[] texts =
        [
            "path\ttext\tspeaker\tclose\nclips/a é.wav\tlamp on\tx\t\nclips/a é.wav\tfan 21\ty\tclips/a é.wav\n",
            "Takes;;\n\nText;Path;SNR\n\"Lamp, on\";\"Clips\\A É.wav\";2,5\n;;\n",
        ];
        Fuzzer.Run(1000, mutator =>
        {
            string[] manifests = [_scratch.Write("m", mutator.Text(mutator.OneOf(texts)))];
            var intake = new Intake(new NoProgress(), Assert.Fail);
            _ = mutator.OneOf(true, false) ? intake.Clips(manifests).Length : intake.Pairs(manifests).Length;
            intake.Finish();
        });
    }

    [Fact]
    public void A_damaged_configuration_is_tried_or_refused()
    {
        Array.ForEach(["board.toml", "trained.earshot"], name => _scratch.Write(name, Stored.Bytes(name)));
        (string Text, string Phrase)[] cases = [(Stored.Text("house.toml"), "fan off"), (Rig.WholeSample, "up")];
        Fuzzer.Run(1000, mutator =>
        {
            (string text, string phrase) = mutator.OneOf(cases);
            string path = _scratch.Write("c", mutator.Text(text));
            Call.Device(["try", "--dry-run", "--config", path, phrase]).ThrowIfRefused();
        });
    }

    [Fact]
    public void Damaged_settings_of_echo_and_sounds_are_read_or_refused() => Fuzzer.Run(300, mutator =>
    {
        string name = mutator.OneOf("talking.toml", "talking-board.toml");
        string path = _scratch.Write("c", mutator.Text(File.ReadAllText(Stored.PathOf(name, "1.1"))));
        _ = name == "talking.toml" ? Configuration.Load(path).Speaker : BoardProfiles.Load(path).Speaker;
    });

    [Fact]
    public void A_damaged_profile_is_read_or_refused() =>
        Fuzzer.Run(1000, mutator => BoardProfiles.Load(_scratch.Write("b", mutator.Text(Stored.Text("board.toml")))));
}
