using System.CommandLine;
using Earshot.CommandLine;
using Earshot.Host.Actions;
using Earshot.Text;

namespace Earshot.Host.Commands;

/// <summary>The options for a wake phrase. Each overrules its key in the configuration.</summary>
internal sealed class WakeArguments
{
    private readonly Option<string> _phrase = new("--wake")
    {
        HelpName = "PHRASE",
        Description = "Accept commands only for a while after this phrase of the model",
    };

    private readonly Option<double?> _seconds = OptionKinds.Number(
        "--wake-seconds",
        $"How long after the wake phrase a command may start [default: {Default.TotalSeconds}]",
        WakeSettings.ShortestSeconds,
        WakeSettings.LongestSeconds,
        "S");

    public WakeArguments(Command command, bool hasDuration)
    {
        command.Add(_phrase);
        if (hasDuration)
        {
            command.Add(_seconds);
        }
        else
        {
            _phrase.Description = "Offer this phrase as a wake word";
        }

        _phrase.Validators.Add(result =>
        {
            if (result.Tokens is [.., var token] && string.IsNullOrWhiteSpace(token.Value))
            {
                result.AddError("--wake takes a phrase of the model, not an empty one");
            }
        });
    }

    private static TimeSpan Default => RecognizerOptions.DefaultWakeDuration;

    public TimeSpan Duration(ParseResult call, WakeSettings settings) =>
        (call.GetValue(_seconds) ?? settings.Seconds) is double seconds ? TimeSpan.FromSeconds(seconds) : Default;

    /// <summary>The phrase before it is checked; null if there is none.</summary>
    public string? Typed(ParseResult call, WakeSettings settings) => call.GetValue(_phrase) ?? settings.Phrase;

    /// <summary>Null if there is none.</summary>
    /// <exception cref="InputException">The model lacks the phrase, or one is needed and not given.</exception>
    public string? Phrase(ParseResult call, WakeSettings settings, Model model)
    {
        if (call.GetValue(_phrase) is string typed)
        {
            return Check(typed, _phrase.Name, model);
        }

        if (settings.Phrase is not null)
        {
            return Check(settings.Phrase, $"{settings.Place}", model);
        }

        // Going on would take every command, where the user counts on the contrary.
        string? needy = call.GetValue(_seconds) is null ? settings.Place?.ToString() : _seconds.Name;
        return needy is null ? null : throw new InputException(
            $"{needy}: this needs a wake phrase; give one with --wake, or as wake = \"...\" in the configuration");
    }

    private static string Check(string typed, string source, Model model)
    {
        string phrase = Spoken.AsHeardBy(model, typed);
        if (model.Grammar.FindPhrase(phrase) is not null)
        {
            return phrase;
        }

        string rule = $"\"public <wake> = {phrase};\"";
        string cure = phrase.Any(char.IsAsciiDigit) ? "spell numbers out, as they are spoken"
            : model.Grammar.HasWord(phrase) ? $"give the whole phrase, in quotes, or add {rule} to its grammar"
            : model == Model.BuiltIn ? $"use {Spelling.Alternatives(model.Words)}, or compile a grammar with {rule}"
            : $"add {rule} to its grammar, or the phrase to its list, and make the model again";
        throw new InputException($"{source}: the model has no phrase \"{phrase}\" to wake on; {cure}");
    }
}
