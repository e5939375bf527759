using System.CommandLine;
using Earshot.Acoustics;
using Earshot.CommandLine;
using Earshot.ModelFiles;
using Earshot.Tools.Compiling;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;
using Earshot.Tools.Grammars;
using Earshot.Tools.Grammars.Files;
using Earshot.Tools.Neural;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model compile</c>: from a grammar to a model, with no recordings.</summary>
internal sealed class CompileCommand : CommandWithExamples
{
    private readonly Argument<string> _grammar =
        new("GRAMMAR") { Description = "A JSGF grammar, or a list with one phrase a line" };

    private readonly Option<string> _out = OptionKinds.Location("--out", "FILE", "The model to write", required: true);

    private readonly Option<string> _bridge = OptionKinds.Location(
        "--bridge", "FILE", "What the command bridge learned for a Sphinx model [default: built in for US English]");

    private readonly Option<string> _check = OptionKinds.Location(
        "--check", "MANIFEST", "Compare the model with the network's floating-point master on these recordings");

    private readonly PhoneModelOptions _phones;
    private readonly Terminal _terminal;

    public CompileCommand(Terminal terminal)
        : base(
            "compile",
            "Make a model of a grammar, with no recordings",
            "car.gram --out car.earshot",
            "phrases.txt --dictionary names.dict --out mine.earshot")
    {
        _terminal = terminal;
        Add(_grammar);
        Add(_out);
        _phones = new PhoneModelOptions(
            this, "PATH", "A network's master, or the folder of a CMU Sphinx model [default: the English network]");
        Add(_bridge);
        Add(_check);
        SetAction(Run);
    }

    /// <summary>Null if none is named, and the built-in one is for another phone model.</summary>
    private static Bridge? FindBridge(string? path, PhoneModel phones)
    {
        Bridge bridge = path is null ? Bridge.BuiltIn : InputException.Guard(path, () => Bridge.Load(path));
        return bridge.Suits(phones) ? bridge
            : path is null ? null
            : throw new InputException(
                $"{path}: it was learned for another phone model; name that one with --acoustic");
    }

    private void Run(ParseResult call)
    {
        (string path, string modelPath) = (call.GetRequiredValue(_grammar), call.GetRequiredValue(_out));
        string? bridgePath = call.GetValue(_bridge);
        var output = new OutputFile(modelPath, path, bridgePath);
        Grammar grammar = GrammarFile.Read(path, _terminal.Warn);
        bool isNetwork = _phones.Acoustic(call) is string acoustic ? File.Exists(acoustic) : bridgePath is null;
        Source source = isNetwork ? ReadNetwork(call, bridgePath) : ReadSphinx(call, bridgePath);
        output.Spare([.. grammar.Files, .. source.Files]);
        int[][][] pronunciations = source.Lexicon.Pronounce(grammar);
        Model model = InputException.Guard(path, () => source.Compile(grammar, pronunciations));
        QuantizationCheck? check =
            call.GetValue(_check) is string manifest ? Check(source, model, manifest, output) : null;
        IEnumerable<string> homophones = SoundAlikes.Find(grammar, pronunciations);
        foreach (string warning in homophones.Concat(source.Warn(grammar, pronunciations)))
        {
            _terminal.Warn(warning);
        }

        byte[] bytes = ModelFile.Write(model);
        output.Write(bytes);
        _terminal.Output.WriteLine(
            $"{modelPath}: {model.Words.Count} words, {model.Acoustics.StateCount} states, {bytes.Length} bytes");
        if (check is not null)
        {
            _terminal.Output.WriteTable(2, check.Rows);
        }
    }

    private QuantizationCheck Check(Source source, Model model, string manifest, OutputFile output) =>
        ProgressDisplay.Show(_terminal, progress =>
        {
            Func<IAcousticScorer> createExact = source.CreateExact
                ?? throw new InputException("--check: a Sphinx model has no master to compare with; leave it out");
            var intake = new Intake(progress, _terminal.Warn, model);
            Clip[] clips = intake.Clips([manifest]);
            output.Spare(intake.Finish());
            return QuantizationCheck.Run(createExact, model, clips, progress);
        });

    private Source ReadNetwork(ParseResult call, string? bridgePath)
    {
        (NetworkMaster master, Lexicon lexicon, string?[] files) = _phones.ReadNetwork(call);
        Model Compile(Grammar grammar, int[][][] pronunciations) =>
            new NetworkCompiler(master).Compile(grammar, pronunciations, Filler.Of(lexicon));

        IEnumerable<string> Warn(Grammar grammar, int[][][] pronunciations) =>
            master.VerifiedWords is null ? new UnsafePhrases(grammar, pronunciations, master.AreAlike).Find() :
            from word in grammar.Words.Index().ExceptBy(master.VerifiedWords, word => word.Item).Take(1)
            select $"{grammar.Origins[word.Index]}: this network's verifier was trained for a grammar without "
                + $"\"{word.Item}\", and will misjudge it; use a master that was trained without --grammar";

        return bridgePath is null
            ? new Source(lexicon, files, Compile, Warn)
            {
                CreateExact = () => new FloatNetworkScorer(master.Encoder, master.PdfOutput, master.FrontEnd.Math),
            }
            : throw new InputException($"{bridgePath}: a bridge is for a Sphinx model; leave it out for a network");
    }

    private Source ReadSphinx(ParseResult call, string? bridgePath)
    {
        (PhoneModel phones, Lexicon lexicon, string[] files) = _phones.ReadSphinx(call);
        var import = new MixtureImport(phones);
        Bridge? bridge = FindBridge(bridgePath, phones);
        string warning = "this phone model has no bridge and will do worse in noise"
            + (phones.IsPhoneticallyTied ? "; make one with earshot-model bridge" : "");
        return new(
            lexicon,
            files,
            new Compiler(import, bridge ?? Bridge.Plain(import)).Compile,
            (_, _) => bridge is null ? [warning] : []);
    }

    /// <summary>An acoustic model to compile with: its pronunciations, its files, and what is amiss with it.</summary>
    private sealed record Source(
        Lexicon Lexicon,
        string?[] Files,
        Func<Grammar, int[][][], Model> Compile,
        Func<Grammar, int[][][], IEnumerable<string>> Warn)
    {
        /// <summary>Makes its scorer in floating point, if it has one.</summary>
        public Func<IAcousticScorer>? CreateExact { get; init; }
    }
}
