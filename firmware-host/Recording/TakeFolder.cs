using System.Runtime.InteropServices;
using System.Text;
using Earshot.CommandLine;

namespace Earshot.Host.Recording;

/// <summary>
/// Numbered WAV files and their manifest, up to a size. What the folder holds already stays, and counts. The column
/// <c>text</c> is left for the user: a guess there would pass for a transcript.
/// </summary>
internal sealed class TakeFolder
{
    public const int Megabyte = 1_000_000;

    private const string Header = "path\ttext\theard\tconfidence";

    private readonly string _folder;
    private readonly string _manifest;
    private readonly int _limitMegabytes;
    private long _usedBytes;
    private int _lastNumber;

    /// <exception cref="InputException">The folder cannot be written, or its manifest is another's.</exception>
    public TakeFolder(string folder, int limitMegabytes)
    {
        (_folder, _limitMegabytes) = (folder, limitMegabytes);
        _manifest = Path.Combine(folder, FileNames.Manifest);
        InputException.Guard(folder, () => File.Exists(folder)
            ? throw new IOException("this is a file; name a folder")
            : Directory.CreateDirectory(folder));
        _usedBytes = InputException.Guard(_manifest, () => Append([]));
        foreach (string file in InputException.Guard(folder, () => Directory.GetFiles(folder, "*.wav")))
        {
            _usedBytes += InputException.Guard(file, () => new FileInfo(file).Length);
            _lastNumber = int.TryParse(Path.GetFileNameWithoutExtension(file), out int number)
                ? Math.Max(number, _lastNumber)
                : _lastNumber;
        }
    }

    /// <summary>The recording appears whole, and then its row; or neither does.</summary>
    /// <exception cref="InputException">The limit is reached, or the disk refuses.</exception>
    public void Save(Take take)
    {
        string name = $"{++_lastNumber:D5}.wav", path = Path.Combine(_folder, name);
        string heard = take.Heard.Contains('"') ? $"\"{take.Heard.Replace("\"", "\"\"")}\"" : take.Heard;
        byte[] row = Encoding.UTF8.GetBytes($"{name}\t\t{heard}\t{take.Confidence:F2}\n");
        byte[] wave = Wave(take.Samples);
        _usedBytes += wave.Length + row.Length;
        if (_usedBytes > (long)_limitMegabytes * Megabyte)
        {
            throw new InputException(
                $"{_folder}: it has reached {_limitMegabytes} MB; raise --record-limit, or name another folder");
        }

        InputException.Guard(path, () =>
        {
            string unlisted = $"{path}.{Environment.ProcessId}.tmp";
            try
            {
                using (FileStream stream = File.Create(unlisted))
                {
                    // A car's power goes without warning.
                    stream.Write(wave);
                    stream.Flush(flushToDisk: true);
                }

                File.Move(unlisted, path);
                unlisted = path;
                return InputException.Guard(_manifest, () => Append(row));
            }
            catch when (File.Exists(unlisted))
            {
                File.Delete(unlisted);
                throw;
            }
        });
    }

    private static byte[] Wave(short[] samples)
    {
        const int Pcm = 1, Mono = 1, FrameBytes = sizeof(short), Rate = Recognizer.SampleRate;
        ReadOnlySpan<byte> data = MemoryMarshal.AsBytes<short>(samples);
        ReadOnlySpan<byte> format =
            MemoryMarshal.AsBytes([Pcm | Mono << 16, Rate, Rate * FrameBytes, FrameBytes | 8 * FrameBytes << 16]);
        return Chunk("RIFF"u8, [.. "WAVE"u8, .. Chunk("fmt "u8, format), .. Chunk("data"u8, data)]);

        static byte[] Chunk(ReadOnlySpan<byte> tag, ReadOnlySpan<byte> body) =>
            [.. tag, .. BitConverter.GetBytes(body.Length), .. body];
    }

    /// <summary>Returns the manifest's new length. An editor may have saved it anew since the last row.</summary>
    private long Append(byte[] row)
    {
        using var stream = new FileStream(
            _manifest, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);
        byte[] old = new byte[stream.Length];
        stream.ReadExactly(old);
        if (old.Length > 0
            && (!System.Text.Unicode.Utf8.IsValid(old)
                || Encoding.UTF8.GetString(old).Split('\n', 2)[0].Trim('\uFEFF', '\r') != Header))
        {
            throw new IOException("its columns or its encoding are not those of --record; name another folder");
        }

        byte[] opening = Encoding.UTF8.GetBytes(old is [] ? $"{Header}\n" : old is [.., (byte)'\n'] ? "" : "\n");
        try
        {
            stream.Write([.. opening, .. row]);
            stream.Flush(flushToDisk: true);
            return stream.Length;
        }
        catch (IOException)
        {
            stream.SetLength(old.Length);
            throw;
        }
    }
}
