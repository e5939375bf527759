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
    public static short[] Load(string path)
    {
        using AudioReader reader = AudioReader.Open(path);
        List<short[]> blocks = [];
        Span<short> block = stackalloc short[BlockLength];
        int length = 0;
        while (reader.Read(block) is > 0 and int count)
        {
            blocks.Add([.. block[..count]]);
            length += count;
            if (length > MaxSamples)
            {
                throw new IOException($"it passes the limit of {MaxHours} hours; cut it into several files");
            }
        }

        (short[] samples, int at) = (new short[length], 0);
        foreach (short[] part in blocks)
        {
            part.CopyTo(samples, at);
            at += part.Length;
        }

        return samples;
    }
}
