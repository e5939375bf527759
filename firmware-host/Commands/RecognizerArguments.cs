using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Host.Actions;

namespace Earshot.Host.Commands;

/// <summary>The options that choose a model and set up a recognizer.</summary>
internal sealed class RecognizerArguments
{
    private readonly Option<string> _model = OptionKinds.Location(
        "--model",
        "FILE",
        "An .earshot model [default: the built-in one for yes, no, up, down, left, right, stop, go]");

    private readonly Option<double?> _threshold = OptionKinds.Fraction(
        "--threshold", "The lowest confidence accepted; 0 accepts every utterance [default: the model's]");

    private readonly Option<CompensationMethod?> _compensation = OptionKinds.Parsed<CompensationMethod>(
        "--compensation",
        "mmse|none",
        "How noise is removed [default: mmse]",
        "mmse or none",
        text => text switch { "mmse" => CompensationMethod.Mmse, "none" => CompensationMethod.None, _ => null });

    private readonly Option<int?> _nBest = OptionKinds.NBest();

    public RecognizerArguments(Command command)
    {
        command.Add(_model);
        command.Add(_threshold);
        command.Add(_compensation);
        command.Add(_nBest);
    }

    /// <summary>The options overrule the configuration, which overrules the model.</summary>
    /// <exception cref="InputException">The model is bad, or lacks an intent of the configuration.</exception>
    public Recognizer CreateRecognizer(ParseResult call, bool singleUtterance, Configuration? configuration = null)
    {
        Model model = (call.GetValue(_model) ?? configuration?.Model) is string path
            ? InputException.Guard(path, () => Model.Load(path))
            : Model.BuiltIn;
        configuration?.CheckIntents(model);
        return new Recognizer(model, new RecognizerOptions
        {
            SingleUtterance = singleUtterance,
            Threshold = call.GetValue(_threshold) ?? configuration?.Threshold,
            Compensation = call.GetValue(_compensation) ?? CompensationMethod.Mmse,
            NBest = call.GetValue(_nBest),
        });
    }
}
