using System.CommandLine;
using Earshot.CommandLine;
using Earshot.ModelFiles;
using Earshot.Tools.Compiling;
using Earshot.Tools.Grammars;
using Earshot.Tools.Grammars.Files;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model compile</c>: from a grammar to a model, with no recordings.</summary>
internal sealed class CompileCommand : CommandWithExamples
{
    private readonly Argument<string> _grammar =
        new("GRAMMAR") { Description = "A JSGF grammar, or a list with one phrase a line" };

    private readonly Option<string> _out = OptionKinds.Location("--out", "FILE", "The model to write", required: true);

    private readonly Option<string> _bridge = OptionKinds.Location(
        "--bridge", "FILE", "What the command bridge learned for --acoustic [default: built in for US English]");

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
        _phones = new PhoneModelOptions(this);
        Add(_bridge);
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
        (PhoneModel phones, Lexicon lexicon, string[] phoneFiles) = _phones.Read(call);
        output.Spare([.. grammar.Files, .. phoneFiles]);
        int[][][] pronunciations = lexicon.Pronounce(grammar);
        var import = new MixtureImport(phones);
        Bridge? bridge = FindBridge(bridgePath, phones);
        var compiler = new Compiler(import, bridge ?? Bridge.Plain(import));
        Model model = InputException.Guard(path, () => compiler.Compile(grammar, pronunciations));
        foreach (string warning in SoundAlikes.Find(grammar, pronunciations))
        {
            _terminal.Warn(warning);
        }

        if (bridge is null)
        {
            _terminal.Warn(
                "this phone model has no bridge and will do worse in noise"
                + (phones.IsPhoneticallyTied ? "; make one with earshot-model bridge" : ""));
        }

        byte[] bytes = ModelFile.Write(model);
        output.Write(bytes);
        _terminal.Output.WriteLine(
            $"{modelPath}: {model.Words.Count} words, {model.Acoustics.StateCount} states, {bytes.Length} bytes");
    }
}
