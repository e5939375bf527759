using Earshot.Compiling;
using Earshot.Control;
using Earshot.Enhancement;
using Earshot.Text;

namespace Earshot.Native;

/// <summary><c>earshot_recognizer</c>.</summary>
internal sealed class NativeRecognizer
{
    private readonly RecognitionStream _stream;
    private readonly Controller _controller;

    /// <summary>The last event's text, which the caller may still be reading.</summary>
    private CText? _polled;

    /// <exception cref="InputException">The options are bad, or do not suit the model.</exception>
    public NativeRecognizer(NativeModel source, string? options)
    {
        JsonFields fields = JsonFields.Parse(options ?? "{}", "the options").Allow(
            "threshold", "wake", "wakeSeconds", "spot", "pause", "partial", "alternatives", "referenceChannels",
            "intents");
        string? wake = fields.Text("wake");
        Compilation? compilation =
            (wake is null ? null : source.Compilation?.WithWakePhrase(wake)) ?? source.Compilation;
        Model model = compilation?.Model ?? source.Model;
        try
        {
            _stream = new RecognitionStream(model, Read(fields, wake is null ? null : Spoken.AsHeardBy(model, wake)));
        }
        catch (Exception fault) when (fault is ArgumentException or ModelFormatException)
        {
            throw new InputException(fault.Message.Split(" (")[0], fault);
        }

        if (fields.Texts("intents") is string[] intents)
        {
            _stream.Activate(IntentNames.Resolve(model, intents, "intents"));
        }

        _controller = new Controller(_stream, compilation);
    }

    public void Accept(ReadOnlySpan<short> samples)
    {
        lock (_controller.StreamLock)
        {
            _stream.Accept(samples);
        }
    }

    /// <exception cref="BadCallException">The reference is not as the options say.</exception>
    public void AcceptWithReference(ReadOnlySpan<short> samples, ReadOnlySpan<short> reference)
    {
        if (_stream.ReferenceChannels == 0 ? !reference.IsEmpty : reference.Length % _stream.ReferenceChannels != 0)
        {
            throw new BadCallException(
                $"the reference is no whole frames of referenceChannels, which is {_stream.ReferenceChannels}; "
                + "check both");
        }

        lock (_controller.StreamLock)
        {
            _stream.AcceptWithReference(samples, reference);
        }
    }

    public void Finish()
    {
        lock (_controller.StreamLock)
        {
            _stream.Finish();
        }
    }

    /// <summary>Null if no event waits. The text is kept until the next call.</summary>
    public CText? Poll()
    {
        lock (_controller.StreamLock)
        {
            _polled = _stream.TryPoll(out Recognition? heard) ? new CText(EventJson.Of(heard)) : null;
            return _polled;
        }
    }

    /// <inheritdoc cref="Controller.Answer"/>
    public string? Answer(string order, Action<string> reply) => _controller.Answer(order, reply);

    private static RecognizerOptions Read(JsonFields fields, string? wakePhrase) => new()
    {
        Threshold = fields.Number("threshold", 0, 1),
        WakePhrase = wakePhrase,
        WakeDuration = fields.Seconds("wakeSeconds", TimeSpan.FromSeconds(Order.ShortestSeconds), TimeSpan.FromDays(1))
            ?? RecognizerOptions.DefaultWakeDuration,
        Spot = fields.Flag("spot") ?? false,
        Pause = fields.Seconds("pause", RecognizerOptions.ShortestPause, RecognizerOptions.LongestPause),
        Partial = fields.Flag("partial") ?? false,
        Alternatives = fields.Count("alternatives", RecognizerOptions.MostAlternatives) ?? 0,
        ReferenceChannels = fields.Count("referenceChannels", ReferenceHistory.MostChannels) ?? 0,
    };
}
