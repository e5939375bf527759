using Earshot.Endpointing;
using Earshot.Noise;

namespace Earshot.Tools;

/// <summary>Plays whole clips through the front end into a segmenter, each as a stream of its own.</summary>
internal sealed class ClipPlayer(FrontEnd features, ISegmenter segmenter)
{
    private readonly NoisyFrameStream _stream = features.CreateStream(segmenter.Add);

    public void Play(ReadOnlySpan<short> samples)
    {
        _stream.Accept(samples);
        _stream.Finish();
        segmenter.Finish();
    }
}
