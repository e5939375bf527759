using System.Numerics.Tensors;
using Earshot.Tools.Augmentation;

namespace Earshot.Tools.Adaptation.Segments;

/// <summary>
/// Speed, channel and noise perturbation of segments, with the place's own noise. A model makes few mistakes on a few
/// minutes of speech; these give it more to learn from, and more to be judged by.
/// </summary>
internal sealed class WaveformPerturbation(Segment[] segments)
{
    /// <summary>It stands for other voices. More blurs the one voice that a model may be meant for.</summary>
    private const double LargestSpeedChange = 1.12;

    /// <summary>Voices and seats differ in colour by about this much.</summary>
    private const double ColourDecibels = 5;

    /// <summary>In dB, for the noise that is added.</summary>
    private const double LowestSnr = 0;

    /// <inheritdoc cref="LowestSnr"/>
    private const double HighestSnr = 20;

    /// <summary>What lies this near the words may be a part of them.</summary>
    private const int Guard = Waveform.Rate / 10;

    private const int ShortestPause = Waveform.Rate / 5;

    private readonly float[][] _pauses =
    [
        .. from segment in segments
           let end = segment.Spoken.Start.Value - Guard
           where end >= ShortestPause
           select Waveform.FromPcm(segment.Samples.AsSpan(..end)),
    ];

    /// <summary>First each segment as it is, and then its variations in turn, without end.</summary>
    public Segment Make(int index)
    {
        Segment segment = segments[index % segments.Length];
        if (index < segments.Length)
        {
            return segment;
        }

        Random random = Shards.RandomFor(1, index);
        double speed = random.BetweenOctaves(1 / LargestSpeedChange, LargestSpeedChange);
        float[] speech = Waveform.ChangeSpeed(Waveform.FromPcm(segment.Samples), speed);
        Channel.Colour(speech, ColourDecibels, random);
        if (_pauses.Length > 0)
        {
            float[] noise = NoiseSource.Cut(random.Pick(_pauses), speech.Length, random);
            float gain = new SnrMeter().NoiseGain(speech, noise, random.Between(LowestSnr, HighestSnr));
            TensorPrimitives.MultiplyAdd(noise, gain, speech, speech);
        }

        int Moved(Index sample) => Math.Min((int)(sample.GetOffset(segment.Samples.Length) / speed), speech.Length);
        return new Segment(Waveform.ToPcm(speech, 1 / Math.Max(Waveform.Peak(speech), 1)), segment.Words)
        {
            Spoken = Moved(segment.Spoken.Start)..Moved(segment.Spoken.End),
        };
    }
}
