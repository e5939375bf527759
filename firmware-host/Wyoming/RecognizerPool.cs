using Earshot.WakeWord;

namespace Earshot.Host.Wyoming;

/// <summary>
/// The recognizers of one model, for any thread. A client holds one only while it streams, as Home Assistant connects
/// anew for each command.
/// </summary>
internal sealed class RecognizerPool
{
    private readonly Stack<RecognitionStream> _idle = [];
    private readonly ChosenModel _chosen;
    private readonly RecognizerOptions _options;
    private int _fewestIdle;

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
                _fewestIdle = Math.Min(_fewestIdle, _idle.Count);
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
            _idle.Push(recognizer);
        }
    }

    /// <summary>
    /// Lets go of all but one of those that nobody has needed since the last call, and returns how many.
    /// </summary>
    public int Trim()
    {
        lock (_idle)
        {
            int surplus = Math.Max(_fewestIdle - 1, 0);
            for (int i = 0; i < surplus; i++)
            {
                _idle.Pop();
            }

            _fewestIdle = _idle.Count;
            return surplus;
        }
    }
}
