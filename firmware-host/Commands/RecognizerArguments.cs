using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Host.Actions;

namespace Earshot.Host.Commands;

/// <summary>The options that choose a model and set up a recognizer.</summary>
internal sealed class RecognizerArguments
{
    private readonly Option<double?> _threshold = OptionKinds.Fraction(
        "--threshold", "The lowest confidence accepted; 0 accepts every utterance [default: the model's]");

    private readonly Option<CompensationMethod?> _compensation = OptionKinds.Parsed<CompensationMethod>(
        "--compensation",
        "mmse|none",
        "How noise is removed [default: mmse]",
        "mmse or none",
        text => text switch { "mmse" => CompensationMethod.Mmse, "none" => CompensationMethod.None, _ => null });

    private readonly Option<int?> _nBest = OptionKinds.NBest();
    private readonly ModelArgument _model;
    private readonly WakeArguments _wake;

    public RecognizerArguments(Command command)
    {
        _model = new ModelArgument(command);
        command.Add(_threshold);
        _wake = new WakeArguments(command);
        command.Add(_compensation);
        command.Add(_nBest);
    }

    /// <summary>The options overrule the configuration, which overrules the model.</summary>
    /// <exception cref="InputException">The model is bad, or lacks something that is named.</exception>
    public Recognizer CreateRecognizer(ParseResult call, bool singleUtterance, Configuration? configuration = null)
    {
        Model model = _model.Load(call, configuration);
        WakeSettings waking = configuration?.Waking ?? new WakeSettings();
        return new Recognizer(model, new RecognizerOptions
        {
            SingleUtterance = singleUtterance,
            Threshold = call.GetValue(_threshold) ?? configuration?.Threshold,
            WakePhrase = _wake.Phrase(call, waking, model),
            WakeDuration = _wake.Duration(call, waking),
            Compensation = call.GetValue(_compensation) ?? CompensationMethod.Mmse,
            NBest = call.GetValue(_nBest),
        });
    }
}
