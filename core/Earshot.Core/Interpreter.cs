using Earshot.Decoding;
using Earshot.Dialog;
using Earshot.Endpointing;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Semantics;
using Earshot.WakeWord;

namespace Earshot;

/// <summary>The step from a decoder's words to results with their meanings, under one model and its options.</summary>
internal sealed class Interpreter
{
    private readonly Func<long, TimeSpan> _timeOf;
    private readonly int _thresholdQ15;
    private readonly bool _hasAlternatives;

    /// <param name="timeOf">Gives the time of a frame.</param>
    /// <exception cref="ArgumentException">The model lacks the wake phrase, or must stream and does not.</exception>
    public Interpreter(Model model, RecognizerOptions options, Func<long, TimeSpan> timeOf)
    {
        if (options.WakePhrase is string phrase)
        {
            WakePhrase = WakePhrase.Find(model.Grammar, phrase) ?? throw new ArgumentException(
                $"The model has no phrase \"{phrase}\" to wake on; add it to the grammar.", nameof(options));
        }

        if (options.NeedsStreaming && !model.Confidence.Streams)
        {
            throw new ArgumentException(
                "The model needs whole utterances, and can neither spot nor give partial results; compile it again.",
                nameof(options));
        }

        (Model, _timeOf, _hasAlternatives) = (model, timeOf, options.Alternatives > 0);
        _thresholdQ15 = options.ThresholdQ15 ?? model.Confidence.ThresholdQ15;
    }

    public Model Model { get; }

    public WakePhrase? WakePhrase { get; }

    private CompiledGrammar Grammar => Model.Grammar;

    public bool IsConfident(DecodedPhrase phrase) => phrase.ConfidenceQ15 >= _thresholdQ15;

    /// <summary>The wake phrase, as if it had been heard in an instant; null if there is none.</summary>
    public Recognition? WakeAt(TimeSpan time) => WakePhrase?.Words is int[] words
        ? new Recognition(Grammar.TextOf(words), Grammar.Interpret(words), time, time, Fixed.OneQ15)
        : null;

    /// <summary>Null if the words start no phrase of an active intent.</summary>
    public Recognition? PartialOf(DecodedPhrase phrase, DialogState dialog)
    {
        int[] words = Array.ConvertAll(phrase.Words, word => word.Word);
        return dialog.IntentsAt(_timeOf(phrase.Words[0].FirstFrame)) is not string[] active
            || Grammar.Begins(active, words)
                ? ResultOf(phrase, phrase.Words, words, Interpretation.None, default)
                : null;
    }

    /// <summary>
    /// The wake phrase and the command in an utterance. A command of no active intent counts as none.
    /// </summary>
    public (Recognition? Wake, Recognition? Command) PartsOf(
        DecodedPhrase phrase, UtteranceSpan utterance, DialogState dialog)
    {
        int[] words = Array.ConvertAll(phrase.Words, word => word.Word);
        (Range wake, Range command) = WakePhrase?.Divide(words) ?? (..0, ..);
        string[]? active = phrase.Words.AsSpan(command) is [DecodedWord first, ..]
            ? dialog.IntentsAt(_timeOf(first.FirstFrame))
            : null;
        Recognition? heard = PartOf(command, active);
        return (
            PartOf(wake, intents: null),
            heard is not null && _hasAlternatives ? heard with { Readings = AlternativesOf(phrase, active) } : heard);

        Recognition? PartOf(Range range, string[]? intents) =>
            (words.AsSpan(range).Length == words.Length ? words : words[range]) is [_, ..] own
            && Grammar.InterpretAs(intents, own) is Interpretation meaning
                ? ResultOf(phrase, phrase.Words.AsSpan(range), own, meaning, utterance)
                : null;
    }

    private Recognition ResultOf(
        DecodedPhrase phrase,
        ReadOnlySpan<DecodedWord> part,
        int[] words,
        Interpretation meaning,
        UtteranceSpan utterance)
    {
        int[] slotsQ15 = meaning.SlotWords is [] ? [] : new int[meaning.SlotWords.Length];
        for (int slot = 0; slot < slotsQ15.Length; slot++)
        {
            slotsQ15[slot] = phrase.PhraseQ15;
            foreach (int place in meaning.SlotWords[slot])
            {
                slotsQ15[slot] = Fixed.MultiplyQ15(slotsQ15[slot], part[place].ConfidenceQ15);
            }
        }

        (TimeSpan start, TimeSpan end) = (_timeOf(part[0].FirstFrame), _timeOf(part[^1].EndFrame));
        return new(Grammar.TextOf(words), meaning, start, end, phrase.ConfidenceQ15, utterance)
        {
            SlotConfidencesQ15 = slotsQ15,
        };
    }

    private Recognition[] AlternativesOf(DecodedPhrase phrase, string[]? intents)
    {
        (TimeSpan start, TimeSpan end) = (_timeOf(phrase.Words[0].FirstFrame), _timeOf(phrase.Words[^1].EndFrame));
        List<Recognition> alternatives = [];
        foreach ((int[] all, int behindQ8) in phrase.Alternatives)
        {
            if (all[WakePhrase?.Divide(all).Command ?? ..] is [_, ..] words
                && Grammar.InterpretAs(intents, words) is Interpretation meaning)
            {
                int ownQ15 = Fixed.MultiplyQ15(phrase.ConfidenceQ15, Model.FrontEnd.Math.NegativeExpQ15(behindQ8));
                alternatives.Add(new(Grammar.TextOf(words), meaning, start, end, ownQ15));
            }
        }

        return [.. alternatives];
    }
}
