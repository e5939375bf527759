using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Control;
using Earshot.FixedPoint;
using Earshot.Host.Actions;
using Earshot.Semantics;
using Earshot.Text;
using Earshot.WakeWord;

namespace Earshot.Host.Commands;

/// <summary><c>earshot try</c>: what a typed phrase means and does, as if it had been spoken.</summary>
internal sealed class TryCommand : CommandWithExamples
{
    private readonly Argument<string[]> _words =
        OptionKinds.Paths("WORD", "A phrase of the model, with or without quotes around it");

    private readonly Option<bool> _json = new("--json") { Description = "Print the result as a JSON object" };
    private readonly ModelArguments _model;
    private readonly TrialArguments _trial;
    private readonly Terminal _terminal;

    public TryCommand(Terminal terminal)
        : base(
            "try",
            "Print and act on a typed phrase, as if it had been spoken",
            "--grammar car.gram set the fan to three",
            "--config earshot.toml --dry-run stop")
    {
        _terminal = terminal;
        Add(_words);
        Add(_json);
        _model = new ModelArguments(this);
        _trial = new TrialArguments(this);
        SetAction(Run);
    }

    private static Recognition Pretend(Model model, string[]? intents, string phrase)
    {
        int[] words = model.Grammar.FindPhrase(phrase) ?? throw new InputException(
            UnknownWords.Explain(model, phrase)
            ?? $"the model has no phrase \"{phrase}\"; give one whole command, with its words in their order");
        Interpretation meaning = model.Grammar.InterpretAs(intents, words) ?? throw new InputException(
            $"\"{phrase}\" is of an intent that is not active; "
            + $"give --intents \"{model.Grammar.Interpret(words).Intent}\"");
        return new Recognition(phrase, meaning, TimeSpan.Zero, TimeSpan.Zero, Fixed.OneQ15);
    }

    private int Run(ParseResult call)
    {
        Configuration? configuration = _trial.LoadConfiguration(call);
        (Model model, _, _, string[]? intents) =
            _model.Load(call, configuration, configuration?.Waking.Phrase, new GrammarLog(_terminal));
        string phrase = Spoken.AsHeardBy(model, string.Join(' ', call.GetRequiredValue(_words)));
        bool wakes = configuration?.Waking.Phrase is string wake && phrase == Spoken.AsHeardBy(model, wake);
        Recognition heard = wakes
            ? Pretend(model, intents: null, phrase) with { Kind = EventKind.Wake }
            : Pretend(model, intents, phrase);
        using ActionTrial? actions = _trial.Start(call, configuration, isLive: false, _terminal.Report);

        _terminal.Output.WriteLine(
            call.GetValue(_json) ? EventJson.Of(heard) : EventText.Of(heard, file: null));
        if (configuration?.StepsFor(heard).Any() is false)
        {
            _terminal.Report($"{phrase}: the configuration has no action for this");
        }

        actions?.Perform(heard);
        return actions?.Finish() is false ? ExitCode.BadInput : ExitCode.Done;
    }
}
