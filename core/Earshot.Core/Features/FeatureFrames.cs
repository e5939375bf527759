using System.Runtime.CompilerServices;

namespace Earshot.Features;

/// <summary>
/// A frame of features, for an acoustic model to choose from. The bands are log-mel energies relative to the speech's
/// level, padded to whole vectors.
/// </summary>
internal readonly ref struct FeatureFrame(FeatureFrames frames, int frame)
{
    public Span<short> NoisyBandsQ8 => frames.Plane(frame, 0);

    /// <summary>The estimate of the clean speech.</summary>
    public Span<short> CompensatedBandsQ8 => frames.Plane(frame, 1);

    /// <summary>The MFCCs of the compensated bands.</summary>
    public Span<short> CepstraQ5 => frames.Cepstra[frame];

    public Span<short> NoiseMeanQ8 => frames.Plane(frame, 2);

    /// <summary>The noise's variance, as its square root, which fits 16 bits.</summary>
    public Span<short> NoiseDeviationQ8 => frames.Plane(frame, 3);

    /// <summary>The level of the speech, which has been taken off the bands.</summary>
    public ref short LevelQ8 => ref frames.LevelsQ8[frame];
}

/// <summary>The front end's output and a scorer's input: a <see cref="FeatureFrame"/> for each 10 ms.</summary>
internal sealed class FeatureFrames(int frameCapacity)
{
    private const int PlaneCount = 4;

    private readonly BandMatrix _planesQ8 = new(frameCapacity * PlaneCount);
    private ReadOnlyMemory<short> _waveform;

    /// <summary>Those of all frames, laid out for splicing.</summary>
    public Cepstra Cepstra { get; } = new(frameCapacity);

    public int FramesReady => Cepstra.FrameCount;

    /// <summary>The frames that may hold speech.</summary>
    public Range SpeechRegion { get; private set; } = ..;

    /// <summary>The last hop of each frame's samples, if the front end keeps them.</summary>
    public ReadOnlySpan<short> Waveform => _waveform.Span;

    internal short[] LevelsQ8 { get; } = new short[frameCapacity];

    public FeatureFrame this[int frame] => new(this, frame);

    /// <summary>Ends an utterance whose frames have been written.</summary>
    public void Complete(int frameCount, Range speechRegion, ReadOnlyMemory<short> waveform = default)
    {
        Cepstra.Complete(frameCount);
        (SpeechRegion, _waveform) = (speechRegion, waveform);
    }

    /// <summary>A copy that takes no more room than it needs.</summary>
    public FeatureFrames Clone()
    {
        var copy = new FeatureFrames(FramesReady);
        for (int frame = 0; frame < FramesReady; frame++)
        {
            for (int plane = 0; plane < PlaneCount; plane++)
            {
                Plane(frame, plane).CopyTo(copy.Plane(frame, plane));
            }

            Cepstra[frame].CopyTo(copy.Cepstra[frame]);
            copy.LevelsQ8[frame] = LevelsQ8[frame];
        }

        copy.Complete(FramesReady, SpeechRegion, _waveform.ToArray());
        return copy;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Span<short> Plane(int frame, int plane) => _planesQ8[frame * PlaneCount + plane];
}
