using Earshot.Features;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using NAudio.Dsp;

namespace Earshot.Tools.Training;

/// <summary>
/// Energy-based trimming of a home-made recording. Many takes outvote the hiss around a word and the click of a key; in
/// a few, they would become a part of it.
/// </summary>
internal static class Cropping
{
    private const int BlockLength = Frames.Hop;

    /// <summary>Speech is within 25 dB of its loudest, and 6 dB over the background.</summary>
    private const float Depth = 300;

    private const float Height = 4;

    /// <summary>What is 12 dB under the loudest is easily lost in noise.</summary>
    private const float LullDepth = 16;

    /// <summary>The background is as loud as this share of the recording is at most.</summary>
    private const double BackgroundShare = 0.1;

    /// <summary>Sounds with more blocks than this between them are separate.</summary>
    private const int LongestGap = 25;

    /// <summary>A separate sound with fewer loud blocks than this is a click, unless it is the longest.</summary>
    private const int ShortestSpeech = 10;

    /// <summary>Kept on each side, for faint sounds and the room's tone.</summary>
    private const int MarginBlocks = 15;

    public static Clip Crop(Clip clip)
    {
        (int start, int end) = FindSpeech(clip);
        start = Math.Max(start - MarginBlocks * BlockLength, 0);
        end = Math.Min(end + MarginBlocks * BlockLength, clip.Samples.Length);
        return clip with { Samples = clip.Samples[start..end] };
    }

    /// <summary>In samples. If nothing stands out, it is the whole clip.</summary>
    public static (int Start, int End) FindSpeech(Clip clip) => Search(clip) ?? (0, clip.Samples.Length);

    public static bool HasSpeech(Clip clip) => Search(clip) is not null;

    /// <summary>The most frames from one strong sound of the speech to the next.</summary>
    public static int LongestLull(Clip clip)
    {
        (int start, int end) = FindSpeech(clip);
        float[] energies = EnergiesOf(clip)[(start / BlockLength)..(end / BlockLength)];
        float lowest = energies.DefaultIfEmpty().Max() / LullDepth;
        int[] strong = [.. Enumerable.Range(0, energies.Length).Where(block => energies[block] > lowest)];
        return strong.Zip(strong.Skip(1), (before, after) => after - before - 1).DefaultIfEmpty().Max();
    }

    /// <summary>Without the bass, where hum and rumble are.</summary>
    private static float[] EnergiesOf(Clip clip)
    {
        float[] samples = Waveform.FromPcm(clip.Samples);
        BiQuadFilter.HighPassFilter(Waveform.Rate, 300, 0.7f).Transform(samples, samples);
        return Waveform.BlockEnergies(samples, BlockLength);
    }

    private static (int Start, int End)? Search(Clip clip)
    {
        float[] energies = EnergiesOf(clip);
        float background = energies.Order().ElementAtOrDefault((int)(BackgroundShare * energies.Length));
        float lowest = Math.Max(energies.DefaultIfEmpty().Max() / Depth, background * Height);

        List<List<int>> sounds = [];
        foreach (int block in Enumerable.Range(0, energies.Length).Where(block => energies[block] > lowest))
        {
            if (sounds is [] || block - sounds[^1][^1] > LongestGap)
            {
                sounds.Add([]);
            }

            sounds[^1].Add(block);
        }

        if (sounds is [])
        {
            return null;
        }

        int shortest = Math.Min(sounds.Max(sound => sound.Count), ShortestSpeech);
        sounds.RemoveAll(sound => sound.Count < shortest);
        return (sounds[0][0] * BlockLength, (sounds[^1][^1] + 1) * BlockLength);
    }
}
