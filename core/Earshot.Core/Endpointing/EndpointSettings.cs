using Earshot.FixedPoint;

namespace Earshot.Endpointing;

/// <summary>
/// The endpointing rule: the length and depth of the pause that ends an utterance. Single words can be cut closer than
/// phrases, so it is the model's choice.
/// </summary>
internal sealed record EndpointSettings
{
    /// <summary>The pause after a single word. A shorter one would cut into weak first and last sounds.</summary>
    public const int AfterWordFrames = 21;

    public EndpointSettings(int frames, int depthQ8)
    {
        Require.Within(frames, 1, 5 * Features.Frames.PerSecond, "length of a pause");
        Require.Within(depthQ8, 1, 32 * Fixed.OneQ8, "depth of a pause");
        Frames = frames;
        DepthQ8 = depthQ8;
    }

    /// <summary>A pause of this length ends the utterance.</summary>
    public int Frames { get; }

    /// <summary>A frame this far under the utterance's peak counts as a pause.</summary>
    public int DepthQ8 { get; }
}
