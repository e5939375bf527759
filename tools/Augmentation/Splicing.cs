using System.Numerics.Tensors;

namespace Earshot.Tools.Augmentation;

/// <summary>Synthetic words, made by cutting and joining recorded ones.</summary>
internal static class Splicing
{
    private const int BlockLength = Waveform.Rate / 100;

    /// <summary>Two sounds overlap by this at a joint, so that it does not click.</summary>
    private const int FadeLength = 3 * BlockLength;

    /// <summary>The start of one word and the end of another, joined in their loudest sounds, at one level.</summary>
    public static float[] Cross(float[] first, float[] second, Random random)
    {
        (int cut, float level) = PlaceInVowel(first, random);
        (int resume, float secondLevel) = PlaceInVowel(second, random);
        return Join(first.AsSpan(..cut), second.AsSpan(resume), level / secondLevel);
    }

    /// <summary>A word with other speech right before or after it, as when it is part of a longer one.</summary>
    public static float[] RunOn(float[] word, float[] speech, Random random)
    {
        (int start, int end) = Waveform.LoudPart(word);
        float gain = Level(word) / Level(speech) * Waveform.Amplitude(random.Between(-8, 2));
        return random.Chance(0.5) ? Join(word.AsSpan(..end), speech, gain) : Join(speech, word.AsSpan(start), 1 / gain);
    }

    /// <summary>A syllable or two of running speech, from one dip in its loudness to another.</summary>
    public static float[] Excerpt(float[] speech, Random random)
    {
        const int SearchBlocks = 16;
        const int Attempts = 8;
        float[] energies = Waveform.BlockEnergies(speech, BlockLength);
        int length = random.Next(12, 45);
        if (energies.Length <= length + 2 * SearchBlocks)
        {
            return speech;
        }

        // Of a few candidates, the one whose ends lie deepest under its peak is most like a word said alone.
        int Dip(int from) => from + TensorPrimitives.IndexOfMin<float>(energies.AsSpan(from, SearchBlocks));
        float floor = energies.Max() / 1000 + float.Epsilon;
        (int first, int last) = Enumerable.Range(0, random.Next(2, Attempts))
            .Select(_ => random.Next(energies.Length - length - 2 * SearchBlocks))
            .Select(at => (First: Dip(at), Last: Dip(at + SearchBlocks + length)))
            .MaxBy(ends =>
                energies[ends.First..ends.Last].Max() / (energies[ends.First] + energies[ends.Last] + floor));
        float[] excerpt = speech[(first * BlockLength)..((last + 1) * BlockLength)];
        Waveform.Ramp(excerpt, FadeLength, 0, 1);
        int tail = Math.Min(random.Next(FadeLength, 4 * FadeLength), excerpt.Length / 2);
        Waveform.Ramp(excerpt.AsSpan(^tail), tail, 1, 0);
        return excerpt;
    }

    /// <summary>A sound at the level of a word, in that word's room tone.</summary>
    public static float[] InPlaceOf(float[] word, float[] sound)
    {
        const int Margin = Waveform.Rate / 4;
        int length = sound.Length + 2 * Margin;
        float[] placed = Waveform.PadWithRoomTone(word, length, 0)[..length];
        Span<float> middle = placed.AsSpan(Margin, sound.Length);
        TensorPrimitives.MultiplyAdd(sound, Waveform.Peak(word) / (Waveform.Peak(sound) + 1e-9f), middle, middle);
        return placed;
    }

    private static float Level(float[] sound) =>
        MathF.Sqrt(Waveform.BlockEnergies(sound, FadeLength).DefaultIfEmpty().Max()) + 1e-6f;

    /// <summary>A place within 6 dB of the loudest, and the level there.</summary>
    private static (int At, float Level) PlaceInVowel(float[] word, Random random)
    {
        float[] energies = Waveform.BlockEnergies(word, FadeLength);
        float lowest = energies.DefaultIfEmpty().Max() / 4;
        int[] loud = [.. Enumerable.Range(0, energies.Length).Where(block => energies[block] >= lowest)];
        int place = loud.Length > 0 ? random.Pick(loud) : 0;
        return (Math.Min(place * FadeLength + FadeLength / 2, word.Length), Level(word));
    }

    private static float[] Join(ReadOnlySpan<float> head, ReadOnlySpan<float> tail, float tailGain)
    {
        int overlap = Math.Min(FadeLength, Math.Min(head.Length, tail.Length));
        float[] joined = new float[head.Length + tail.Length - overlap];
        head.CopyTo(joined);
        Span<float> rest = joined.AsSpan(head.Length - overlap);
        for (int i = 0; i < rest.Length; i++)
        {
            // Equal power, since the two sounds are unrelated.
            (float rising, float falling) = i < overlap ? float.SinCosPi(0.5f * i / overlap) : (1, 0);
            rest[i] = falling * rest[i] + rising * tailGain * tail[i];
        }

        return joined;
    }
}
