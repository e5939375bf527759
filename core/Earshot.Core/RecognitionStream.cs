using System.Diagnostics.CodeAnalysis;
using Earshot.Decoding;
using Earshot.Dialog;
using Earshot.Endpointing;
using Earshot.Enhancement;
using Earshot.Features;
using Earshot.Noise;
using Earshot.WakeWord;

namespace Earshot;

/// <summary>
/// The recognizer's accept-and-poll interface, on which the programs and <see cref="Recognizer"/> stand: samples go in,
/// and events wait in order until they are polled. It is for one stream, and one thread at a time.
/// </summary>
internal sealed class RecognitionStream
{
    private readonly DecoderProbes _probes;
    private readonly EchoCanceller? _canceller;
    private readonly ResidualEcho? _residual;
    private readonly NoisyFrameStream _frames;
    private readonly IPhraseDecoder _decoder;
    private readonly WakeGate _gate;
    private readonly DialogState _dialog;
    private readonly Queue<Recognition> _events = new(4);
    private Interpreter _interpreter;
    private long _lastUtteranceEnd;
    private long _sampleCount;

    /// <inheritdoc cref="Recognizer(Model, RecognizerOptions)"/>
    public RecognitionStream(Model model, RecognizerOptions? options = null, DecoderProbes? probes = null)
    {
        (Options, _probes) = (options ??= new RecognizerOptions(), probes ?? new());
        model = model.For(options);
        _interpreter = new Interpreter(model, options, TimeOf);
        _decoder = PhraseDecoders.Create(model, options, _interpreter.WakePhrase, Announce, _probes);
        _frames = model.FrontEnd.CreateStream(AddFrame);
        _canceller = options.ReferenceChannels > 0
            ? model.FrontEnd.CreateEchoCanceller(options.ReferenceChannels, AddSamples)
            : null;
        _residual = options.CompensatesResidualEcho ? _canceller?.Residual : null;
        _dialog = new DialogState(_events.Enqueue);
        _dialog.Activate(model.Grammar.InitialIntents);
        _gate = new WakeGate(HasWakePhrase ? options.WakeDuration : null, _dialog.Add) { Admit = AdmissionOf };
    }

    public Model Model => _interpreter.Model;

    public RecognizerOptions Options { get; private set; }

    /// <inheritdoc cref="Recognizer.IsHearing"/>
    public bool IsHearing => _decoder.IsHearing;

    public bool HasWakePhrase => _interpreter.WakePhrase is not null;

    /// <summary>A command that started now would count.</summary>
    public bool IsAwake => _gate.IsOpen || _dialog.IsAsking;

    /// <summary>Is asked about each result before it has any effect. It must not call this stream.</summary>
    public Func<Recognition, Admission>? Admit { get; set; }

    /// <summary>Those of the reference; 0 if there is none.</summary>
    public int ReferenceChannels => _canceller?.ChannelCount ?? 0;

    public ReferenceFault ReferenceFault => _canceller?.Fault ?? ReferenceFault.None;

    private TimeSpan Now => TimeOf(long.MaxValue / Frames.Hop);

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
        Advance(Now);
        _gate.Reset();
        _dialog.Reset();
        _canceller?.Reset();
        (_sampleCount, _lastUtteranceEnd) = (0, 0);
    }

    /// <summary>Goes on with another grammar, threshold, wake phrase, spotting and pause.</summary>
    /// <param name="options">They differ from the present ones in nothing else.</param>
    /// <inheritdoc cref="Recognizer.SwitchModel" path="/exception"/>
    public void Switch(Model model, RecognizerOptions options)
    {
        model = model.For(options);
        model = Model.SoundsLike(model) ? Model.With(grammar: model.Grammar) : throw new ArgumentException(
            "The model has another acoustic model; make a new recognizer for it.", nameof(model));
        var interpreter = new Interpreter(model, options, TimeOf);
        _decoder.Switch(model, options, interpreter.WakePhrase);
        (_interpreter, Options) = (interpreter, options);
        _gate.Duration = HasWakePhrase ? options.WakeDuration : null;
    }

    /// <inheritdoc cref="DialogState.Activate"/>
    public void Activate(string[]? intents) => _dialog.Activate(intents);

    /// <inheritdoc cref="DialogState.Ask"/>
    public void Ask(string[]? answers, TimeSpan duration, Recognition? subject) =>
        _dialog.Ask(answers, Now + duration, subject);

    /// <inheritdoc cref="Recognizer.Wake"/>
    public void Wake()
    {
        if (_interpreter.WakeAt(Now) is Recognition wake)
        {
            _gate.Open(wake);
            _decoder.NoteWaking(_sampleCount / Frames.Hop);
        }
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
        Advance(TimeOf(_decoder.SettledFrame));
    }

    private void Advance(TimeSpan settled)
    {
        _dialog.Advance(settled);
        _gate.Advance(settled);
    }

    /// <summary>An answer needs no wake phrase.</summary>
    private Admission AdmissionOf(Recognition heard) =>
        (Admit?.Invoke(heard) ?? Admission.Usual) is var own
        && own == Admission.Usual && _dialog.IsAskingAt(heard.Start)
            ? Admission.Invited
            : own;

    private void Announce(DecodedPhrase phrase)
    {
        // Not even as a rejection: a device that answers those aloud would never fall silent.
        if (_canceller?.SelfSpeech.IsEcho(phrase.Words[0].FirstFrame, phrase.Words[^1].EndFrame) is true)
        {
            (phrase.IsPartial ? null : _probes.OwnPhrase)?.Invoke(phrase);
            return;
        }

        if (phrase.IsPartial)
        {
            if (_interpreter.PartialOf(phrase, _dialog) is Recognition partial)
            {
                _gate.AddPartial(partial);
            }

            return;
        }

        _probes.Phrase?.Invoke(phrase);

        // An utterance may reach back into the last one, but its words cannot.
        long previousEnd = Math.Min(_lastUtteranceEnd, Math.Max(phrase.Words[0].FirstFrame, 0));
        UtteranceSpan utterance = phrase.Utterance with { PreviousLastFrame = previousEnd };
        _lastUtteranceEnd = phrase.Utterance.LastFrame;
        (Recognition? wake, Recognition? command) = _interpreter.PartsOf(phrase, utterance, _dialog);
        _dialog.Advance(command?.Start ?? TimeSpan.Zero);
        if (_gate.Add(wake, command, _interpreter.IsConfident(phrase)))
        {
            _decoder.NoteWaking(phrase.Words[^1].EndFrame);
        }
    }

    /// <summary>A word may reach into the margins, which are no part of the stream.</summary>
    private TimeSpan TimeOf(long frame) =>
        new(Math.Clamp(frame * Frames.Hop, 0, _sampleCount) * (TimeSpan.TicksPerSecond / Frames.SampleRate));
}
