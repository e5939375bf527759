using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Host.Actions;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary>The options that choose a model and set up a recognizer.</summary>
internal sealed class RecognizerArguments
{
    private readonly Option<double?> _threshold = OptionKinds.Fraction(
        "--threshold", "The lowest confidence accepted; 0 accepts every utterance [default: the model's]");

    private readonly Option<bool> _partial =
        new("--partial") { Description = "Print the words of a command as they come" };

    private readonly Option<int?> _alternatives = OptionKinds.Count(
        "--alternatives", "Give up to so many next likeliest readings", 0, RecognizerOptions.MostAlternatives);

    private readonly HearingArguments _hearing;
    private readonly MethodArguments _method;
    private readonly ModelArguments _model;
    private readonly WakeArguments _wake;

    /// <param name="hasOnlyTexts">
    /// The command gives no partial results or alternatives, and keeps no time awake.
    /// </param>
    public RecognizerArguments(Command command, bool hasOnlyTexts = false)
    {
        _model = new ModelArguments(command);
        command.Add(_threshold);
        _wake = new WakeArguments(command, hasDuration: !hasOnlyTexts);
        _hearing = new HearingArguments(command);
        if (!hasOnlyTexts)
        {
            command.Add(_partial);
            command.Add(_alternatives);
        }

        _method = new MethodArguments(command);
    }

    public bool HasGrammar(ParseResult call) => _model.HasGrammar(call);

    /// <summary>The options overrule the configuration, which overrules the model.</summary>
    /// <exception cref="InputException">The model is bad, or lacks something that is named.</exception>
    public (ChosenModel Chosen, RecognizerOptions Options) Read(
        ParseResult call, bool singleUtterance, int referenceChannels, Configuration? configuration, GrammarLog log)
    {
        WakeSettings waking = configuration?.Waking ?? new WakeSettings();
        ChosenModel chosen = _model.Load(call, configuration, _wake.Typed(call, waking), log);
        Model model = chosen.Model;
        return (chosen, _method.Read(call, model)[0].Into(new RecognizerOptions
        {
            SingleUtterance = singleUtterance,
            ReferenceChannels = referenceChannels,
            Threshold = call.GetValue(_threshold) ?? configuration?.Threshold,
            WakePhrase = _wake.Phrase(call, waking, model),
            WakeDuration = _wake.Duration(call, waking),
            Spot = _hearing.Spot(call, model)
                || HearingArguments.NeedsStreaming(configuration?.Spot is not null, $"{configuration?.Spot}", model),
            Pause = _hearing.Pause(call, configuration?.PauseSeconds),
            Partial = HearingArguments.NeedsStreaming(call.GetValue(_partial), _partial.Name, model),
            Alternatives = call.GetValue(_alternatives) ?? 0,
        }));
    }
}
