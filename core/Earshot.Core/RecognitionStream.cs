using System.Diagnostics.CodeAnalysis;
using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Enhancement;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.Semantics;
using Earshot.WakeWord;

namespace Earshot;

/// <summary>
/// The recognizer's accept-and-poll interface, on which the programs and <see cref="Recognizer"/> stand: samples go in,
/// and events wait in order until they are polled. It is for one stream, and one thread at a time.
/// </summary>
internal sealed class RecognitionStream
{
    private readonly Model _model;
    private readonly int _thresholdQ15;
    private readonly bool _hasAlternatives;
    private readonly DecoderProbes _probes;
    private readonly EchoCanceller? _canceller;
    private readonly ResidualEcho? _residual;
    private readonly NoisyFrameStream _frames;
    private readonly IPhraseDecoder _decoder;
    private readonly WakePhrase? _wakePhrase;
    private readonly WakeGate _gate;
    private readonly Queue<Recognition> _events = new(4);
    private long _lastUtteranceEnd;
    private long _sampleCount;

    /// <inheritdoc cref="Recognizer(Model, RecognizerOptions)"/>
    public RecognitionStream(Model model, RecognizerOptions? options = null, DecoderProbes? probes = null)
    {
        options ??= new RecognizerOptions();
        model = model.For(options);
        if (options.WakePhrase is string phrase)
        {
            _wakePhrase = WakePhrase.Find(model.Grammar, phrase) ?? throw new ArgumentException(
                $"The model has no phrase \"{phrase}\" to wake on; add it to the grammar.", nameof(options));
        }

        if (options.NeedsStreaming && !model.Confidence.Streams)
        {
            throw new ArgumentException(
                "The model needs whole utterances, and can neither spot nor give partial results; compile it again.",
                nameof(options));
        }

        (_model, _hasAlternatives, _probes) = (model, options.Alternatives > 0, probes ?? new());
        _thresholdQ15 = options.ThresholdQ15 ?? model.Confidence.ThresholdQ15;
        _decoder = PhraseDecoders.Create(model, options, _wakePhrase, Announce, _probes);
        _frames = model.FrontEnd.CreateStream(AddFrame);
        _canceller = options.ReferenceChannels > 0
            ? model.FrontEnd.CreateEchoCanceller(options.ReferenceChannels, AddSamples)
            : null;
        _residual = options.CompensatesResidualEcho ? _canceller?.Residual : null;
        _gate = new WakeGate(_wakePhrase is null ? null : options.WakeDuration, _events.Enqueue);
    }

    /// <inheritdoc cref="Recognizer.IsHearing"/>
    public bool IsHearing => _decoder.IsHearing;

    public bool HasWakePhrase => _wakePhrase is not null;

    /// <summary>A command that started now would count.</summary>
    public bool IsAwake => _gate.IsOpen;

    /// <summary>Is asked about each result before it has any effect. It must not call this stream.</summary>
    public Func<Recognition, Admission>? Admit
    {
        get => _gate.Admit;
        set => _gate.Admit = value;
    }

    /// <summary>Those of the reference; 0 if there is none.</summary>
    public int ReferenceChannels => _canceller?.ChannelCount ?? 0;

    public ReferenceFault ReferenceFault => _canceller?.Fault ?? ReferenceFault.None;

    /// <inheritdoc cref="Recognizer.Accept"/>
    public void Accept(ReadOnlySpan<short> samples)
    {
        if (_canceller is null)
        {
            AddSamples(samples);
        }
        else
        {
            _canceller.AcceptWithSilence(samples);
        }
    }

    /// <inheritdoc cref="Recognizer.AcceptWithReference"/>
    public void AcceptWithReference(ReadOnlySpan<short> samples, ReadOnlySpan<short> reference)
    {
        if (_canceller is null ? !reference.IsEmpty : reference.Length % _canceller.ChannelCount != 0)
        {
            throw new ArgumentException(
                $"The reference must be whole frames of the options' ReferenceChannels, which is {ReferenceChannels}.",
                nameof(reference));
        }

        if (_canceller is null)
        {
            AddSamples(samples);
        }
        else
        {
            _canceller.Accept(samples, reference);
        }
    }

    /// <inheritdoc cref="Recognizer.Finish"/>
    public void Finish()
    {
        _canceller?.Flush();
        _frames.Finish();
        _decoder.Finish();
        _gate.Advance(TimeOf(long.MaxValue / Frames.Hop));
        _gate.Reset();
        _canceller?.Reset();
        (_sampleCount, _lastUtteranceEnd) = (0, 0);
    }

    /// <summary>Takes the oldest event, of any <see cref="Recognition.Kind"/>, if one waits.</summary>
    public bool TryPoll([NotNullWhen(true)] out Recognition? heard) => _events.TryDequeue(out heard);

    private void AddSamples(ReadOnlySpan<short> samples)
    {
        _sampleCount += samples.Length;
        _frames.Accept(samples);
    }

    private void AddFrame(NoisyFrame frame)
    {
        _decoder.Add(_residual is null ? frame : _residual.AddTo(frame));
        _gate.Advance(TimeOf(_decoder.SettledFrame));
    }

    private void Announce(DecodedPhrase phrase)
    {
        // Not even as a rejection: a device that answers those aloud would never fall silent.
        if (_canceller?.SelfSpeech.IsEcho(phrase.Words[0].FirstFrame, phrase.Words[^1].EndFrame) is true)
        {
            (phrase.IsPartial ? null : _probes.OwnPhrase)?.Invoke(phrase);
            return;
        }

        int[] words = Array.ConvertAll(phrase.Words, word => word.Word);
        if (phrase.IsPartial)
        {
            _gate.AddPartial(ResultOf(phrase, words, .., default, Interpretation.None)!);
            return;
        }

        _probes.Phrase?.Invoke(phrase);

        // An utterance may reach back into the last one, but its words cannot.
        long previousEnd = Math.Min(_lastUtteranceEnd, Math.Max(phrase.Words[0].FirstFrame, 0));
        UtteranceSpan utterance = phrase.Utterance with { PreviousLastFrame = previousEnd };
        _lastUtteranceEnd = phrase.Utterance.LastFrame;
        (Range wake, Range command) = _wakePhrase?.Divide(words) ?? (..0, ..);
        Recognition? heard = ResultOf(phrase, words, command, utterance);
        heard = heard is not null && _hasAlternatives ? heard with { Readings = AlternativesOf(phrase) } : heard;
        if (_gate.Add(ResultOf(phrase, words, wake, utterance), heard, phrase.ConfidenceQ15 >= _thresholdQ15))
        {
            _decoder.NoteWaking();
        }
    }

    /// <summary>Null if the range holds no words.</summary>
    private Recognition? ResultOf(
        DecodedPhrase phrase, int[] words, Range range, UtteranceSpan utterance, Interpretation? meaning = null)
    {
        if (phrase.Words.AsSpan(range) is not [DecodedWord first, ..] part)
        {
            return null;
        }

        words = part.Length == words.Length ? words : words[range];
        meaning ??= _model.Grammar.Interpret(words);
        int[] slotsQ15 = meaning.SlotWords is [] ? [] : new int[meaning.SlotWords.Length];
        for (int slot = 0; slot < slotsQ15.Length; slot++)
        {
            slotsQ15[slot] = phrase.PhraseQ15;
            foreach (int place in meaning.SlotWords[slot])
            {
                slotsQ15[slot] = Fixed.MultiplyQ15(slotsQ15[slot], part[place].ConfidenceQ15);
            }
        }

        (TimeSpan start, TimeSpan end) = (TimeOf(first.FirstFrame), TimeOf(part[^1].EndFrame));
        return new(_model.Grammar.TextOf(words), meaning, start, end, phrase.ConfidenceQ15, utterance)
        {
            SlotConfidencesQ15 = slotsQ15,
        };
    }

    private Recognition[] AlternativesOf(DecodedPhrase phrase)
    {
        (TimeSpan start, TimeSpan end) = (TimeOf(phrase.Words[0].FirstFrame), TimeOf(phrase.Words[^1].EndFrame));
        List<Recognition> alternatives = [];
        foreach ((int[] all, int behindQ8) in phrase.Alternatives)
        {
            if (all[_wakePhrase?.Divide(all).Command ?? ..] is [_, ..] words)
            {
                int ownQ15 = Fixed.MultiplyQ15(phrase.ConfidenceQ15, _model.FrontEnd.Math.NegativeExpQ15(behindQ8));
                alternatives.Add(
                    new(_model.Grammar.TextOf(words), _model.Grammar.Interpret(words), start, end, ownQ15));
            }
        }

        return [.. alternatives];
    }

    /// <summary>A word may reach into the margins, which are no part of the stream.</summary>
    private TimeSpan TimeOf(long frame) =>
        new(Math.Clamp(frame * Frames.Hop, 0, _sampleCount) * (TimeSpan.TicksPerSecond / Frames.SampleRate));
}
