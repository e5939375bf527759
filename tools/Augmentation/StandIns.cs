using Earshot.Tools.Corpus;

namespace Earshot.Tools.Augmentation;

/// <summary>Synthetic noises and rooms, for those who have recorded none. Each take varies them further.</summary>
internal static class StandIns
{
    private const int NoiseCount = 8;
    private const int NoiseLength = 5 * Waveform.Rate;
    private const int RoomCount = 6;

    /// <summary>Hiss and rumble, with the resonances of a cabin or a fan's housing.</summary>
    public static Sound[] Noises(Random random) => Make(NoiseCount, () =>
    {
        float[] noise = NoiseSource.Synthesize(NoiseLength, random);
        Channel.Resonate(noise, random);
        Channel.Resonate(noise, random);
        return noise;
    });

    /// <summary>The direct sound, and echoes that fall by 60 dB in 0.15 to 0.6 s.</summary>
    public static Sound[] Rooms(Random random) => Make(RoomCount, () =>
    {
        float[] response = new float[(int)(random.BetweenOctaves(0.15, 0.6) * Waveform.Rate)];
        response[0] = 1;
        for (int i = 1; i < response.Length; i++)
        {
            response[i] = (float)random.Between(-0.1, 0.1) * Waveform.Amplitude(-60.0 * i / response.Length);
        }

        return response;
    });

    private static Sound[] Make(int count, Func<float[]> make) =>
    [
        .. from number in Enumerable.Range(1, count)
           let sound = make()
           select new Sound($"made {number}", Waveform.ToPcm(sound, 0.5f / Waveform.Peak(sound))),
    ];
}
