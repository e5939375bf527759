using Earshot.Noise;

namespace Earshot.Endpointing;

/// <summary>
/// A segmenter: it decides which frames of a stream make up an utterance, and hands each utterance on.
/// </summary>
internal interface ISegmenter
{
    bool IsInUtterance { get; }

    /// <summary>The one that the options ask for. That of a single utterance also marks its speech region.</summary>
    /// <param name="endpoint">The model's.</param>
    static ISegmenter Create(EndpointSettings endpoint, RecognizerOptions options, Action<Utterance> deliver)
    {
        if (!options.SingleUtterance)
        {
            return new Endpointer(PauseOf(endpoint, options), deliver);
        }

        var finder = new SpeechRegionFinder(endpoint);
        return new WholeStreamSegmenter(utterance =>
        {
            utterance.SpeechRegion = finder.Find(utterance);
            deliver(utterance);
        });
    }

    static EndpointSettings PauseOf(EndpointSettings endpoint, RecognizerOptions options) =>
        new(options.PauseFrames ?? endpoint.Frames, endpoint.DepthQ8);

    void Add(NoisyFrame frame);

    /// <summary>Hands on what is left at the end of the stream, and starts afresh.</summary>
    void Finish();
}
