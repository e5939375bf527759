using Earshot.Audio;

namespace Earshot.Tools.Corpus;

/// <summary>A loader of WAV files into memory, at 16 kHz.</summary>
internal static class Recordings
{
    /// <summary>That is 460 MB.</summary>
    public const int MaxHours = 4;

    private const int MaxSamples = MaxHours * 3600 * Recognizer.SampleRate;

    /// <summary>A second, which is all that most clips have.</summary>
    private const int BlockLength = Recognizer.SampleRate;

    /// <exception cref="IOException">The file is no audio that can be read, or is too long.</exception>
    public static short[] Load(string path) => Load(path, default).Samples;

    /// <summary>The same, with the interleaved frames of any reference.</summary>
    /// <inheritdoc cref="Load(string)"/>
    public static Recording Load(string path, ChannelChoice choice)
    {
        using AudioReader reader = AudioReader.Open(File.OpenRead(path), path, raw: null, choice);
        List<short[]> blocks = [], referenceBlocks = [];
        int length = 0, channelCount = choice.Reference?.Count ?? 0;
        Span<short> block = stackalloc short[BlockLength], reference = stackalloc short[BlockLength * channelCount];
        while (reader.Read(block, reference) is > 0 and int count)
        {
            blocks.Add([.. block[..count]]);
            referenceBlocks.Add([.. reference[..(count * channelCount)]]);
            length += count;
            if (length > MaxSamples)
            {
                throw new IOException($"it passes the limit of {MaxHours} hours; cut it into several files");
            }
        }

        return new(Join(blocks), Join(referenceBlocks), reader.MissingReference);
    }

    private static short[] Join(List<short[]> blocks)
    {
        (short[] samples, int at) = (new short[blocks.Sum(block => block.Length)], 0);
        foreach (short[] block in blocks)
        {
            block.CopyTo(samples, at);
            at += block.Length;
        }

        return samples;
    }

    /// <param name="MissingReference">Why the file has none, if one was asked for.</param>
    internal readonly record struct Recording(short[] Samples, short[] Reference, string? MissingReference);
}
