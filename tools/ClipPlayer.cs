using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Tools;

/// <summary>A player of clips through a front end, each as a stream of its own. It is for one thread.</summary>
internal sealed class ClipPlayer
{
    private readonly ISegmenter _segmenter;
    private readonly NoisyFrameStream _stream;
    private Action<Utterance> _hear = _ => { };

    /// <param name="endpoint">Null takes each clip as one utterance, as <c>recognize --single</c> does.</param>
    public ClipPlayer(FrontEnd frontEnd, EndpointSettings? endpoint = null)
    {
        void Hear(Utterance utterance) => _hear(utterance);
        _segmenter = endpoint is null ? new WholeStreamSegmenter(Hear) : new Endpointer(endpoint, Hear);
        _stream = frontEnd.CreateStream(_segmenter.Add);
    }

    /// <summary>How many samples an utterance's words share with a stretch of its clip.</summary>
    public static int Overlap(DecodedUtterance decoded, Range samples)
    {
        long start = decoded.Utterance.PositionOf(decoded.Best.Words[0].FirstFrame) * Frames.Hop;
        long end = decoded.Utterance.PositionOf(decoded.Best.Words[^1].LastFrame) * Frames.Hop + Frames.Length;
        return (int)Math.Max(Math.Min(end, samples.End.Value) - Math.Max(start, samples.Start.Value), 0);
    }

    /// <summary>What <paramref name="hear"/> makes of each utterance, where that is not null.</summary>
    public List<T> Play<T>(ReadOnlySpan<short> samples, Func<Utterance, T?> hear)
        where T : class
    {
        List<T> results = [];
        _hear = utterance => results.AddRange(hear(utterance) is T result ? [result] : []);
        _stream.Accept(samples);
        _stream.Finish();
        _segmenter.Finish();
        return results;
    }
}
