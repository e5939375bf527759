using Earshot.Features;
using Earshot.Orthography;
using Earshot.WakeWord;

namespace Earshot;

/// <summary>
/// A recognizer of commands in one stream of audio. Its memory is fixed when it is made; afterwards only results and
/// the search of a new model are allocated. It is for one thread at a time.
/// </summary>
public sealed class Recognizer
{
    /// <summary>The samples a second that <see cref="Accept"/> takes.</summary>
    public const int SampleRate = Frames.SampleRate;

    private readonly RecognitionStream _stream;

    /// <summary>Makes a recognizer at the start of a stream.</summary>
    /// <param name="model">What can be said.</param>
    /// <param name="options">Null takes the defaults.</param>
    /// <exception cref="ArgumentException">
    /// The wake phrase is no phrase of the model, or an option needs a model that streams.
    /// </exception>
    /// <exception cref="ModelFormatException">The model has no room for a wake phrase before its others.</exception>
    public Recognizer(Model model, RecognizerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        _stream = new RecognitionStream(model, options);
    }

    /// <summary>
    /// Raised for each accepted command, at the end of the call that completed it and on the same thread.
    /// </summary>
    public event EventHandler<Recognition>? Recognized;

    /// <summary>
    /// Raised like <see cref="Recognized"/> for each utterance whose confidence is under the threshold, or that
    /// lacks the wake phrase, with the command that it came closest to.
    /// </summary>
    public event EventHandler<Recognition>? Rejected;

    /// <summary>
    /// Raised like <see cref="Recognized"/>, and in its place, each time the
    /// <see cref="RecognizerOptions.WakePhrase"/> is heard.
    /// </summary>
    public event EventHandler<Recognition>? Woke;

    /// <summary>
    /// Raised like <see cref="Recognized"/> when commands stop counting, with the time from the start of the stream.
    /// It waits for an utterance that is under way, and does not come if the stream ends early.
    /// </summary>
    public event EventHandler<TimeSpan>? TimedOut;

    /// <summary>
    /// With <see cref="RecognizerOptions.Partial"/>, raised like <see cref="Recognized"/> whenever the words so far
    /// change. They have no intent, slots or confidence, and may be taken back.
    /// </summary>
    public event EventHandler<Recognition>? Hearing;

    /// <summary>
    /// Raised like <see cref="TimedOut"/> when the time of <see cref="Expect"/> has passed with no command.
    /// </summary>
    public event EventHandler<TimeSpan>? Unanswered;

    /// <summary>An utterance has begun and has not yet ended: the time to light a lamp.</summary>
    public bool IsHearing => _stream.IsHearing;

    /// <summary>Takes the next samples: 16 kHz, mono, any number. How a stream is divided changes no result.</summary>
    public void Accept(ReadOnlySpan<short> samples)
    {
        _stream.Accept(samples);
        Announce();
    }

    /// <summary>Takes the next samples, and what the device's own loudspeakers have played meanwhile.</summary>
    /// <param name="samples">The microphone's: 16 kHz, mono, any number.</param>
    /// <param name="reference">
    /// 16 kHz, in interleaved frames of <see cref="RecognizerOptions.ReferenceChannels"/>, and up to 300 ms ahead of
    /// its echo. From one sound card it has a frame for each sample. From another, pass whatever has come since the
    /// last call. Samples that come without a reference count as heard while the loudspeakers were silent.
    /// </param>
    /// <exception cref="ArgumentException">The options have no such reference.</exception>
    public void AcceptWithReference(ReadOnlySpan<short> samples, ReadOnlySpan<short> reference)
    {
        _stream.AcceptWithReference(samples, reference);
        Announce();
    }

    /// <summary>
    /// Ends the stream, with any command that was under way. The next samples start a new one, at time zero
    /// and, if there is a wake phrase, asleep.
    /// </summary>
    public void Finish()
    {
        _stream.Finish();
        Announce();
    }

    /// <summary>
    /// Goes on with another grammar, such as the same one with a new list. No audio is lost: a command that is under
    /// way is heard by the new grammar from its start. The active intents stay.
    /// </summary>
    /// <param name="model">It differs from the present one only in its grammar.</param>
    /// <exception cref="ArgumentException">
    /// It has another acoustic model, or lacks the wake phrase. Nothing has changed.
    /// </exception>
    public void SwitchModel(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        _stream.Switch(model, _stream.Options);
    }

    /// <summary>From now on, only these intents raise events. The wake phrase is always heard.</summary>
    /// <param name="intents">In any letter case; null for all.</param>
    /// <exception cref="ArgumentException">The model lacks one. Nothing has changed.</exception>
    public void SetIntents(IEnumerable<string>? intents) => _stream.Activate(intents is null ? null : Check(intents));

    /// <summary>
    /// Waits for an answer: only these intents raise events, and need no wake phrase, until one of them is recognised
    /// or the time is over. Then those of <see cref="SetIntents"/> are active again.
    /// </summary>
    /// <param name="intents">In any letter case.</param>
    /// <param name="duration">The answer must start within it, in the time of the stream: at most a day.</param>
    /// <exception cref="ArgumentException">The model lacks an intent, or the time is out of range.</exception>
    public void Expect(IEnumerable<string> intents, TimeSpan duration)
    {
        ArgumentNullException.ThrowIfNull(intents);
        _stream.Ask(Check(intents), RecognizerOptions.CheckDuration(duration, nameof(duration)), subject: null);
    }

    /// <summary>
    /// Acts as if the wake phrase had just been said, and raises <see cref="Woke"/>. Without one it does nothing.
    /// </summary>
    public void Wake()
    {
        _stream.Wake();
        Announce();
    }

    private string[] Check(IEnumerable<string> intents)
    {
        string[] all = [.. intents];
        int bad = Array.FindIndex(all, intent => intent is null || !_stream.Model.Grammar.CanGive(intent));
        return bad >= 0
            ? throw new ArgumentException($"The model has no intent \"{all[bad]}\".", nameof(intents))
            : Array.ConvertAll(all, TextNormalizer.Tidy);
    }

    // Handlers run only once every stage is at rest, so one that throws or calls back leaves the stream whole.
    private void Announce()
    {
        while (_stream.TryPoll(out Recognition? heard))
        {
            if (heard.Kind is EventKind.Timeout or EventKind.Unanswered)
            {
                (heard.Kind == EventKind.Timeout ? TimedOut : Unanswered)?.Invoke(this, heard.End);
                continue;
            }

            EventHandler<Recognition>? handler = heard.Kind switch
            {
                EventKind.Command => Recognized,
                EventKind.Wake => Woke,
                EventKind.Partial => Hearing,
                _ => Rejected,
            };
            handler?.Invoke(this, heard);
        }
    }
}
