using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Compiling;
using Earshot.Control;
using Earshot.ModelFiles;
using Earshot.Pronunciation;
using Earshot.Text;
using Earshot.Tools.Compiling;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;
using Earshot.Tools.Neural;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model compile</c>: from a grammar to a model, with no recordings.</summary>
internal sealed class CompileCommand : CommandWithExamples
{
    private readonly Argument<string> _grammar =
        new("GRAMMAR") { Description = "JSGF, a list of phrases, or Rhasspy's or Home Assistant's sentences" };

    private readonly Option<string> _out = OptionKinds.Location("--out", "FILE", "The model to write", required: true);

    private readonly Option<string> _bridge = OptionKinds.Location(
        "--bridge", "FILE", "What the command bridge learned for a Sphinx model [default: built in for US English]");

    private readonly Option<string> _check = OptionKinds.Location(
        "--check", "MANIFEST", "Compare the model with the network's floating-point master on these recordings");

    private readonly GrammarArguments _arguments;
    private readonly PhoneModelOptions _phones;
    private readonly Terminal _terminal;

    public CompileCommand(Terminal terminal)
        : base(
            "compile",
            "Make a model of a grammar, with no recordings",
            "car.gram --out car.earshot",
            "phone.gram --list contact=contacts.csv --dictionary names.dict --out phone.earshot")
    {
        _terminal = terminal;
        Add(_grammar);
        Add(_out);
        _arguments = new GrammarArguments(this);
        _phones = new PhoneModelOptions(
            this, "PATH", "A network's file, or the folder of a CMU Sphinx model [default: the English network]");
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
        bool isNetwork = _phones.Acoustic(call) is string acoustic ? File.Exists(acoustic) : bridgePath is null;
        (AcousticSource source, string?[] files) =
            isNetwork ? ReadNetwork(call, bridgePath) : ReadSphinx(call, bridgePath);
        Dictionary<string, string> lists = _arguments.Lists(call);
        List<string> warnings = [];
        Compilation compiled = Compile(path, lists, source, warnings);
        output.Spare([.. compiled.Files, .. lists.Values, .. files]);
        Model model =
            compiled.Model.StartingWith(IntentNames.Resolve(compiled.Model, _arguments.Intents(call), "--intents"));
        QuantizationCheck? check = call.GetValue(_check) is string manifest
            ? Check(isNetwork ? _phones.ReadMaster(call) : null, model, manifest, output)
            : null;
        warnings.ForEach(_terminal.Warn);
        _terminal.ShowGuesses(compiled.Guesses);
        byte[] bytes = ModelFile.Write(model);
        output.Write(bytes);
        _terminal.Output.WriteLine(
            $"{modelPath}: {model.Words.Count} words, {model.Acoustics.StateCount} states, {bytes.Length} bytes");
        if (check is not null)
        {
            _terminal.Output.WriteTable(2, check.Rows);
        }
    }

    /// <summary>The warnings wait until nothing else can be refused, unless they may explain a fault.</summary>
    private Compilation Compile(
        string path, Dictionary<string, string> lists, AcousticSource source, List<string> warnings)
    {
        try
        {
            return Compilation.Load(path, lists, source, warnings.Add);
        }
        catch (InputException)
        {
            warnings.ForEach(_terminal.Warn);
            throw;
        }
    }

    private QuantizationCheck Check(NetworkMaster? master, Model model, string manifest, OutputFile output) =>
        master is null
            ? throw new InputException("--check: a Sphinx model or a quantised network has no master; leave it out")
            : ProgressDisplay.Show(_terminal, progress =>
            {
                var intake = new Intake(progress, _terminal.Warn, model);
                Clip[] clips = intake.Clips([manifest]);
                output.Spare(intake.Finish());
                return QuantizationCheck.Run(
                    () => new FloatNetworkScorer(master.Encoder, master.PdfOutput, master.FrontEnd.Math),
                    model,
                    clips,
                    progress);
            });

    private (AcousticSource Source, string?[] Files) ReadNetwork(ParseResult call, string? bridgePath)
    {
        (PhoneNetwork network, Lexicon lexicon, string?[] files) = _phones.ReadNetwork(call);
        return bridgePath is null
            ? (AcousticSource.Of(network, lexicon), files)
            : throw new InputException($"{bridgePath}: a bridge is for a Sphinx model; leave it out for a network");
    }

    private (AcousticSource Source, string?[] Files) ReadSphinx(ParseResult call, string? bridgePath)
    {
        (PhoneModel phones, Lexicon lexicon, string[] files) = _phones.ReadSphinx(call);
        var import = new MixtureImport(phones);
        Bridge? bridge = FindBridge(bridgePath, phones);
        string warning = "this phone model has no bridge and will do worse in noise"
            + (phones.IsPhoneticallyTied ? "; make one with earshot-model bridge" : "");
        var compiler = new Compiler(import, bridge ?? Bridge.Plain(import));
        return (new AcousticSource(lexicon, compiler.Compile, (_, _) => bridge is null ? [warning] : []), files);
    }
}
