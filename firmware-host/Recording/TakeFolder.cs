using System.Text;
using Earshot.CommandLine;
using Earshot.Text;

namespace Earshot.Host.Recording;

/// <summary>
/// Numbered WAV files and their manifest, up to a size. What the folder holds already stays, and counts. The column
/// <c>text</c> is left for the user: a guess there would pass for a transcript.
/// </summary>
internal sealed class TakeFolder
{
    public const int Megabyte = 1_000_000;

    private const string Header = "path\ttext\theard\tconfidence";

    /// <summary>What a power cut may leave of a take.</summary>
    private const string Unfinished = "?????.wav.*" + WholeFile.TemporaryEnding;

    private readonly string _folder;
    private readonly string _manifest;
    private readonly int _limitMegabytes;
    private long _usedBytes;
    private int _lastNumber;

    /// <exception cref="InputException">The folder cannot be written, or its manifest is another's.</exception>
    public TakeFolder(string folder, int limitMegabytes)
    {
        (_folder, _limitMegabytes) = (folder, limitMegabytes);
        _manifest = Path.Combine(folder, ManifestFile.Name);
        InputException.Guard(folder, () => File.Exists(folder)
            ? throw new IOException("this is a file; name a folder")
            : Directory.CreateDirectory(folder));
        _usedBytes = InputException.Guard(_manifest, () => Append([]));
        InputException.Guard(folder, () => Array.ForEach(Directory.GetFiles(folder, Unfinished), File.Delete));
        foreach (string file in InputException.Guard(folder, () => Directory.GetFiles(folder, "*.wav")))
        {
            _usedBytes += InputException.Guard(file, () => new FileInfo(file).Length);
            Reserve(file);
        }

        // A take that was deleted may have left its row, whose transcript must not pass to a new one.
        foreach (string row in TextFile.Read(_manifest, ManifestFile.MaxBytes).Split('\n'))
        {
            Reserve(row.Split('\t')[0].Trim('"', ' '));
        }
    }

    /// <summary>The recording appears whole, and then its row. If the row is refused, the recording goes too.</summary>
    /// <exception cref="InputException">The limit is reached, or the disk refuses.</exception>
    public void Save(Take take)
    {
        string name = $"{++_lastNumber:D5}.wav", path = Path.Combine(_folder, name);
        string heard = take.Heard.Contains('"') ? $"\"{take.Heard.Replace("\"", "\"\"")}\"" : take.Heard;
        byte[] row = Encoding.UTF8.GetBytes($"{name}\t\t{heard}\t{take.Confidence:F2}\n");
        byte[] wave = WaveFile.Of(take.Samples);
        _usedBytes += wave.Length + row.Length;
        if (_usedBytes > (long)_limitMegabytes * Megabyte)
        {
            throw new InputException(
                $"{_folder}: it has reached {_limitMegabytes} MB; raise --record-limit, or name another folder");
        }

        InputException.Guard(path, () => WholeFile.Write(path, wave, mayReplace: false));
        try
        {
            InputException.Guard(_manifest, () => Append(row));
        }
        catch (InputException)
        {
            InputException.Guard(path, () => File.Delete(path));
            throw;
        }
    }

    private void Reserve(string file) => _lastNumber = Math.Max(
        _lastNumber, int.TryParse(Path.GetFileNameWithoutExtension(file), out int number) ? number : 0);

    /// <summary>Returns the manifest's new length. An editor may have saved it anew since the last row.</summary>
    private long Append(byte[] row)
    {
        using var stream = new FileStream(
            _manifest, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);
        byte[] old = stream.Length <= ManifestFile.MaxBytes
            ? new byte[stream.Length]
            : throw new IOException("it is as long as a manifest may be; name another folder");
        stream.ReadExactly(old);
        if (old.Length > 0
            && (!System.Text.Unicode.Utf8.IsValid(old)
                || Encoding.UTF8.GetString(old).Split('\n', 2)[0].Trim('\uFEFF', '\r') != Header))
        {
            throw new IOException("its columns or its encoding are not those of --record; name another folder");
        }

        string opening = old is [] ? $"{Header}\n" : old is [.., (byte)'\n'] ? "" : "\n";
        try
        {
            stream.Write([.. Encoding.UTF8.GetBytes(opening), .. row]);
            stream.Flush(flushToDisk: true);
            return stream.Length;
        }
        catch (Exception fault) when (WriteFault.Explain(fault) is string cause)
        {
            stream.SetLength(old.Length);
            throw new IOException(cause, fault);
        }
    }
}
