using Earshot.Acoustics.Neural;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;

namespace Earshot.Tools.Training;

/// <summary>A take as the device's encoder hears it.</summary>
/// <param name="Words">Indices into the vocabulary.</param>
/// <param name="Speech">Roughly, the steps that hold the words.</param>
internal sealed record EmbeddedTake(float[] Values, int[] Words, Range Speech)
{
    /// <summary>The function that makes one, for one thread.</summary>
    public static Func<Take, int[], EmbeddedTake> CreateMaker(FrontEnd frontEnd, Encoder encoder)
    {
        static int StepOf(Index sample) =>
            (NoisyFrameStream.MarginFrames + sample.Value / Frames.Hop) / NetworkInput.StepFrames;

        var extractor = new FeatureExtractor(frontEnd);
        return (take, words) => new(
            Embeddings.Of(extractor.Extract(take.Samples), encoder, frontEnd.Math),
            words,
            StepOf(take.Speech.Start)..(StepOf(take.Speech.End) + 1));
    }
}
