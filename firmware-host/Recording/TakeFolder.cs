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

    /// <summary>What a power cut may leave of a take.</summary>
    private const string Unfinished = "?????.wav.*" + WholeFile.TemporaryEnding;

    private readonly string _folder;
    private readonly TakeManifest _manifest;
    private readonly int _limitMegabytes;
    private long _usedBytes;
    private int _lastNumber;

    /// <exception cref="InputException">The folder cannot be written, or its manifest is another's.</exception>
    public TakeFolder(string folder, int limitMegabytes)
    {
        (_folder, _limitMegabytes) = (folder, limitMegabytes);
        _manifest = new TakeManifest(Path.Combine(folder, ManifestFile.Name));
        InputException.Guard(folder, () => File.Exists(folder)
            ? throw new IOException("this is a file; name a folder")
            : Directory.CreateDirectory(folder));
        (_usedBytes, string[] listed) = _manifest.Open();
        InputException.Guard(folder, () => Array.ForEach(Directory.GetFiles(folder, Unfinished), File.Delete));
        foreach (string file in InputException.Guard(folder, () => Directory.GetFiles(folder, "*.wav")))
        {
            _usedBytes += InputException.Guard(file, () => new FileInfo(file).Length);
            Reserve(file);
        }

        // A take that was deleted may have left its row, whose transcript must not pass to a new one.
        Array.ForEach(listed, Reserve);
    }

    /// <summary>The recording appears whole, and then its row. If the row is refused, the recording goes too.</summary>
    /// <exception cref="InputException">The limit is reached, or the disk refuses.</exception>
    public void Save(Take take)
    {
        string name = $"{++_lastNumber:D5}.wav", path = Path.Combine(_folder, name);
        byte[] wave = WaveFile.Of(take.Samples);
        _usedBytes += wave.Length;
        if (_usedBytes > (long)_limitMegabytes * Megabyte)
        {
            throw new InputException(
                $"{_folder}: it has reached {_limitMegabytes} MB; raise --record-limit, or name another folder");
        }

        InputException.Guard(path, () => WholeFile.Write(path, wave, mayReplace: false));
        try
        {
            _usedBytes += _manifest.Append(name, take);
        }
        catch (InputException)
        {
            InputException.Guard(path, () => File.Delete(path));
            throw;
        }
    }

    private void Reserve(string file) => _lastNumber = Math.Max(
        _lastNumber, int.TryParse(Path.GetFileNameWithoutExtension(file), out int number) ? number : 0);
}
