using Earshot.Audio;
using Earshot.CommandLine;

namespace Earshot.Host.Benchmarking;

/// <summary>A user's recording, read afresh for each pass.</summary>
internal sealed class BenchFile(string path) : IBenchAudio
{
    private readonly short[] _block = new short[IBenchAudio.BlockSamples];

    public string Path => path;

    public string? Warning { get; private set; }

    /// <exception cref="InputException">The file is bad, or has no samples.</exception>
    public void Play(Action<ReadOnlySpan<short>> take)
    {
        using AudioReader audio = InputException.Guard(path, Open);
        Func<int> fill = () => Fill(audio);
        int count = InputException.Guard(path, fill);
        if (count == 0)
        {
            throw new InputException($"{path}: it has no samples; name a longer recording, or none");
        }

        for (; count > 0; count = InputException.Guard(path, fill))
        {
            take(_block.AsSpan(0, count));
        }

        Warning = audio.Warning;
    }

    private AudioReader Open()
    {
        FileStream? stream = path == "-" ? null : File.OpenRead(path);
        if (stream is { CanSeek: true })
        {
            return AudioReader.Open(stream, path, raw: null, channel: null);
        }

        stream?.Dispose();
        throw new InputException($"{path}: a stream cannot be played more than once; save it as a file");
    }

    private int Fill(AudioReader audio)
    {
        int filled = 0;
        while (filled < _block.Length && audio.Read(_block.AsSpan(filled)) is > 0 and int count)
        {
            filled += count;
        }

        return filled;
    }
}
