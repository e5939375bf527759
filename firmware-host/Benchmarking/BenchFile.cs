using Earshot.Audio;
using Earshot.Text;

namespace Earshot.Host.Benchmarking;

/// <summary>A user's recording, read afresh for each pass.</summary>
internal sealed class BenchFile(string path, ReferenceChannels? reference) : IBenchAudio
{
    private readonly short[] _block = new short[IBenchAudio.BlockSamples];
    private readonly short[] _reference = new short[IBenchAudio.BlockSamples * (reference?.Count ?? 0)];
    private int _count;

    public int ReferenceChannels => reference?.Count ?? 0;

    public ReadOnlySpan<short> Reference => _reference.AsSpan(0, _count * ReferenceChannels);

    public string Path => path;

    public string? Warning { get; private set; }

    /// <exception cref="InputException">The file is bad, or has no samples.</exception>
    public void Play(Action<ReadOnlySpan<short>> take)
    {
        using AudioReader audio = InputException.Guard(path, Open);
        Func<int> fill = () => Fill(audio);
        _count = InputException.Guard(path, fill);
        if (_count == 0)
        {
            throw new InputException($"{path}: it has no samples; name a longer recording, or none");
        }

        for (; _count > 0; _count = InputException.Guard(path, fill))
        {
            take(_block.AsSpan(0, _count));
        }

        Warning = audio.MissingReference ?? audio.Warning;
    }

    private AudioReader Open()
    {
        FileStream? stream = path == "-" ? null : File.OpenRead(path);
        if (stream is { CanSeek: true })
        {
            return AudioReader.Open(stream, path, raw: null, new ChannelChoice(Reference: reference));
        }

        stream?.Dispose();
        throw new InputException($"{path}: a stream cannot be played more than once; save it as a file");
    }

    private int Fill(AudioReader audio)
    {
        int filled = 0;
        while (filled < _block.Length
            && audio.Read(_block.AsSpan(filled), _reference.AsSpan(filled * ReferenceChannels)) is > 0 and int count)
        {
            filled += count;
        }

        return filled;
    }
}
