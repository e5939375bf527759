using System.CommandLine;
using Earshot.CommandLine;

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

    public Recognizer CreateRecognizer(ParseResult call, bool singleUtterance)
    {
        Model model = call.GetValue(_model) is string path
            ? InputException.Guard(path, () => Model.Load(path))
            : Model.BuiltIn;
        return new Recognizer(model, new RecognizerOptions
        {
            SingleUtterance = singleUtterance,
            Threshold = call.GetValue(_threshold),
            Compensation = call.GetValue(_compensation) ?? CompensationMethod.Mmse,
            NBest = call.GetValue(_nBest),
        });
    }
}
