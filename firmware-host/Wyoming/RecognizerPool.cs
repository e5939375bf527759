using Earshot.WakeWord;

namespace Earshot.Host.Wyoming;

/// <summary>
/// The recognizers of one model, for any thread. A client holds one only while it streams, as Home Assistant connects
/// anew for each command.
/// </summary>
internal sealed class RecognizerPool
{
    /// <summary>More that are idle are let go, so that the memory of a crowd goes back.</summary>
    private const int MaxIdle = 4;

    private readonly Stack<RecognitionStream> _idle = [];
    private readonly ChosenModel _chosen;
    private readonly RecognizerOptions _options;

    public RecognizerPool(ChosenModel chosen, RecognizerOptions options, string language)
    {
        (_chosen, _options, Info) = (chosen, options, Replies.Info(language, options.WakePhrase));
        Return(Rent());
    }

    /// <summary>The answer to <c>describe</c>.</summary>
    public byte[] Info { get; }

    public string? WakePhrase => _options.WakePhrase;

    /// <summary>It is at the start of a stream. Commands need no wake phrase: that is the client's business.</summary>
    public RecognitionStream Rent()
    {
        lock (_idle)
        {
            if (_idle.TryPop(out RecognitionStream? idle))
            {
                return idle;
            }
        }

        RecognitionStream recognizer = _chosen.CreateRecognizer(_options);
        recognizer.Admit = _ => Admission.Invited;
        return recognizer;
    }

    /// <param name="recognizer">It has been finished and polled.</param>
    public void Return(RecognitionStream recognizer)
    {
        lock (_idle)
        {
            if (_idle.Count < MaxIdle)
            {
                _idle.Push(recognizer);
            }
        }
    }
}
