using Earshot.FixedPoint;

namespace Earshot.Host.Benchmarking;

/// <summary>
/// A stand-in for music that a device plays, and its echo: beats of noise, through a loudspeaker that clips them and a
/// room of three reflections. It is made with integers alone, so it is the same on every machine.
/// </summary>
internal sealed class BuiltInMusic(int channelCount)
{
    /// <summary>A beat fades to a quarter in a quarter of a second.</summary>
    private const int BeatSamples = 4096, FadeSamples = BeatSamples * 4 / 3;

    /// <summary>The noise is turned down by so many bits, and filtered with a corner near 700 Hz.</summary>
    private const int DepthBits = 1, ToneBits = 2;

    private const int Ceiling = 9000;

    private static readonly (int Delay, int GainQ8)[] Reflections = [(640, 128), (731, -60), (1190, 25)];

    private readonly short[] _played = new short[2048];
    private readonly int[] _tones = new int[channelCount];
    private RandomGenerator _random = new(seed: 2);
    private int _time;

    /// <summary>Writes the next frame of the reference, and returns the next sample of the echo.</summary>
    public int Next(Span<short> frame)
    {
        int sum = 0, echoQ8 = 0;
        for (int channel = 0; channel < channelCount; channel++)
        {
            _tones[channel] += (((_random.Below(1 << 16) - (1 << 15)) >> DepthBits) - _tones[channel]) >> ToneBits;
            frame[channel] = (short)(_tones[channel] * (FadeSamples - _time % BeatSamples) / FadeSamples);
            sum += Math.Clamp((int)frame[channel], -Ceiling, Ceiling) >> channel;
        }

        _played[_time % _played.Length] = (short)sum;
        foreach ((int delay, int gainQ8) in Reflections)
        {
            echoQ8 += _played[(_time + _played.Length - delay) % _played.Length] * gainQ8;
        }

        _time++;
        return echoQ8 >> 8;
    }
}
