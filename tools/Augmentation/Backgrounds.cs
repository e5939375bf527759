using System.Numerics.Tensors;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Augmentation;

/// <summary>Competing sounds that go on behind a speaker: running talk, music and alarms.</summary>
internal sealed class Backgrounds(Clip[] speech, Sound[] music)
{
    private const int LeastTalkSamples = 2 * Waveform.Rate;

    /// <summary>Of what <see cref="Any"/> gives. Alarms vary least, so fewer teach as much.</summary>
    private const double AlarmShare = 0.2;

    private readonly float[][] _music = Array.ConvertAll(music, sound => Waveform.FromPcm(sound.Samples));

    private readonly Clip[] _talk =
        Array.FindAll(speech, clip => clip.Samples.Length >= LeastTalkSamples) is [_, ..] some ? some : speech;

    public bool HasMusic => _music.Length > 0;

    /// <summary>Talk, music or an alarm, of those that there are.</summary>
    public float[] Any(int length, Random random) =>
        random.Chance(AlarmShare) ? Beeps.Alarm(length, random)
        : HasMusic && (_talk is [] || random.Chance(0.5)) ? Music(length, random)
        : Talk(length, speaker: null, random);

    public float[] Music(int length, Random random)
    {
        double speed = random.BetweenOctaves(0.8, 1.3);
        float[] stretch = NoiseSource.Cut(random.Pick(_music), (int)(length * speed) + 8, random);
        float[] sound = Waveform.ChangeSpeed(stretch, speed)[..length];
        Channel.Colour(sound, decibels: 10, random);
        return sound;
    }

    /// <summary>Running speech by someone else than a speaker, if there is anyone else.</summary>
    public float[] Talk(int length, string? speaker, Random random)
    {
        float[] talk = new float[length];
        for (int filled = 0, refusals = 0; filled < length;)
        {
            Clip clip = random.Pick(_talk);
            if (clip.Row.Speaker == speaker && refusals++ < 8)
            {
                continue;
            }

            int start = random.Next(Math.Max(clip.Samples.Length - length, clip.Samples.Length / 3));
            float[] part =
                Waveform.FromPcm(clip.Samples.AsSpan(start, Math.Min(clip.Samples.Length - start, length - filled)));
            float peak = Math.Max(TensorPrimitives.Max<short>(clip.Samples), (short)1);
            TensorPrimitives.Divide(part, peak, talk.AsSpan(filled));
            filled += part.Length;
        }

        return talk;
    }

    /// <summary>
    /// Babble of 5 to 30 voices, or none without talk. It holds real phones, which a model must learn to leave.
    /// </summary>
    public IEnumerable<float[]> Crowds(Random random) => ((int[])(_talk is [] ? [] : [5, 8, 14, 30])).Select(voices =>
    {
        (float[] crowd, var meter) = (new float[180 * Waveform.Rate], new SnrMeter());
        for (int voice = 0; voice < voices; voice++)
        {
            Mixing.Add(crowd, Talk(crowd.Length, speaker: null, random), random.Between(0, 6), meter);
        }

        return crowd;
    });
}
