using Earshot.Audio;
using Earshot.Text;

namespace Earshot.Host.Playback;

/// <summary>The loading of a WAV file as the frames that an <see cref="ISpeaker"/> takes.</summary>
internal static class Sound
{
    /// <summary>It is held in memory, where a minute takes 3.8 MB.</summary>
    public const int MostSeconds = 60;

    /// <exception cref="InputException">The file is bad, empty or too long.</exception>
    public static short[] Load(string path) => InputException.Guard(path, () =>
    {
        using AudioReader reader = AudioReader.Open(File.OpenRead(path), path, raw: null, ChannelChoice.OnlyReference);
        Span<short> unused = stackalloc short[Recognizer.SampleRate / 50];
        Span<short> frames = stackalloc short[unused.Length * ISpeaker.ChannelCount];
        List<short> all = [];
        while (reader.Read(unused, frames) is > 0 and int count)
        {
            all.AddRange(frames[..(count * ISpeaker.ChannelCount)]);
            if (all.Count > MostSeconds * Recognizer.SampleRate * ISpeaker.ChannelCount)
            {
                throw new IOException($"it is longer than {MostSeconds} s; shorten it, or run a player for it");
            }
        }

        return all.Count > 0 ? all.ToArray() : throw new IOException("it has no samples; name another sound");
    });
}
