using Earshot.Tools.Adaptation.Segments;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;

namespace Earshot.Tools.Adaptation.Gradients;

/// <summary>Stereo data: a segment's frames from the far microphone, and as many from the close one.</summary>
internal sealed record FramePairs(BandFrame[] Far, BandFrame[] Close)
{
    /// <summary>Those of the segments that have a close recording.</summary>
    public static FramePairs[] Of(FrontEnd frontEnd, Segment[] segments)
    {
        // The close microphone does not have the far one's colour, so its bands are not equalised.
        FrontEnd plain = frontEnd with { Mfcc = ModelTables.Mfcc, Corrections = null };
        return Shards.Map(
            Array.FindAll(segments, segment => segment.Close is not null),
            () => (Far: AdaptationExample.CreateExtractor(frontEnd), Close: new FeatureExtractor(plain)),
            (bands, own) =>
            {
                (BandFrame[] far, BandFrame[] close) =
                    (own.Frames(bands.Far), bands.Close.SpokenFrames(own.Close!, own.Spoken));
                return new FramePairs([.. far.Take(close.Length)], [.. close.Take(far.Length)]);
            });
    }
}
