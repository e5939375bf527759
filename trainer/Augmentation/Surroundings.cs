using System.Numerics.Tensors;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Trainer.Augmentation;

/// <summary>
/// The rooms and sounds that speech is put in. Each sound comes at a level against speech of unit power.
/// </summary>
internal sealed class Surroundings
{
    private const int LeastTalkSamples = 2 * Waveform.Rate;

    private readonly NoiseSource _noise;
    private readonly float[][] _rooms;
    private readonly float[][] _music;
    private readonly Clip[] _talk;

    /// <param name="speech">For babble and second voices.</param>
    public Surroundings(Clip[] speech, Sound[] noises, Sound[] rooms, Sound[] music, Random random)
    {
        _talk = speech.Where(clip => clip.Samples.Length >= LeastTalkSamples).ToArray() is [_, ..] some ? some : speech;
        _noise = new NoiseSource([.. ToFloat(noises.Length > 0 ? noises : StandIns.Noises(random)), .. Crowds(random)]);
        _rooms = [.. ToFloat([.. rooms, .. StandIns.Rooms(random)]).Select(Channel.TrimResponse)];
        _music = [.. ToFloat(music)];
    }

    public bool HasMusic => _music.Length > 0;

    /// <summary>Adds a sound whose mean power lies so many dB under the speech.</summary>
    public static void Add(float[] mix, float[] sound, double snr, SnrMeter meter) =>
        TensorPrimitives.MultiplyAdd(sound, meter.UnitNoiseGain(sound) * Waveform.Amplitude(-snr), mix, mix);

    /// <summary>The same by its power while it sounds, from a sample on. What lies beyond the mix is lost.</summary>
    public static void AddActive(float[] mix, int at, float[] sound, double snr, SnrMeter meter)
    {
        (int skip, int start) = (Math.Clamp(-at, 0, sound.Length), Math.Clamp(at, 0, mix.Length));
        Span<float> place = mix.AsSpan(start, Math.Min(sound.Length - skip, mix.Length - start));

        // Without a limit, a rumble that has nothing in the voice's band would be made deafening.
        float gain = Math.Min(meter.UnitGain(sound), 200 / (Waveform.Peak(sound) + 1e-9f)) * Waveform.Amplitude(-snr);
        TensorPrimitives.MultiplyAdd(sound.AsSpan(skip, place.Length), gain, place, place);
    }

    public float[] Reverberate(float[] sound, Random random) => Channel.Reverberate(sound, random.Pick(_rooms), random);

    public float[] Noise(int length, SnrMeter meter, Random random) => _noise.Draw(length, meter, random);

    public float[] Music(int length, Random random)
    {
        double speed = random.BetweenOctaves(0.8, 1.3);
        float[] stretch = NoiseSource.Cut(random.Pick(_music), (int)(length * speed) + 8, random);
        float[] music = Waveform.ChangeSpeed(stretch, speed)[..length];
        Channel.Colour(music, decibels: 10, random);
        return music;
    }

    /// <summary>Running speech by someone else than a speaker, if there is anyone else.</summary>
    public float[] Talk(int length, string speaker, Random random)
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

    private static IEnumerable<float[]> ToFloat(Sound[] sounds) =>
        sounds.Select(sound => Waveform.FromPcm(sound.Samples));

    /// <summary>
    /// Babble of 5 to 30 voices. Forwards, it holds real phones, which the network must learn to leave.
    /// </summary>
    private IEnumerable<float[]> Crowds(Random random) => ((int[])[5, 8, 14, 30]).Select(voices =>
    {
        (float[] crowd, var meter) = (new float[180 * Waveform.Rate], new SnrMeter());
        for (int voice = 0; voice < voices; voice++)
        {
            Add(crowd, Talk(crowd.Length, speaker: "\t", random), random.Between(0, 6), meter);
        }

        return crowd;
    });
}
