using Earshot.Audio;
using Earshot.CommandLine;

namespace Earshot.Tools.Corpus;

/// <summary>A row of a manifest, with its audio at 16 kHz.</summary>
internal sealed record Clip(ManifestRow Row, short[] Samples);

/// <summary>A noise or a room's impulse response, named after its file.</summary>
internal sealed record Sound(string Name, short[] Samples);

/// <summary>Loads audio into memory. Every bad row and file is reported at once, before any long work starts.</summary>
internal static class Recordings
{
    public static Clip[] LoadClips(string[] manifests, IProgressDisplay progress) =>
        LoadClips(manifests, [], progress).First;

    /// <summary>Two sets of manifests, whose faults are reported together.</summary>
    public static (Clip[] First, Clip[] Second) LoadClips(string[] first, string[] second, IProgressDisplay progress)
    {
        var faults = new List<string>();
        ManifestRow[] firstRows = [.. first.SelectMany(manifest => Manifest.Read(manifest, faults))];
        ManifestRow[] rows = [.. firstRows, .. second.SelectMany(manifest => Manifest.Read(manifest, faults))];
        Clip[] clips = LoadRows(rows, faults, progress);
        return (clips[..firstRows.Length], clips[firstRows.Length..]);
    }

    /// <summary>The faults of the files are reported together with those found so far.</summary>
    public static Clip[] LoadRows(ManifestRow[] rows, List<string> faults, IProgressDisplay progress)
    {
        progress.Begin("Reading recordings", rows.Length);
        short[][] audio = LoadAll([.. rows.Select(row => (row.Origin, row.Path))], faults, progress.Step);
        return [.. rows.Zip(audio, (row, samples) => new Clip(row, samples))];
    }

    /// <summary>The WAV files in a folder; none if there is no folder.</summary>
    public static Sound[] LoadSounds(string? folder)
    {
        if (folder is null)
        {
            return [];
        }

        string[] files = InputException.Guard(folder, () => InFolder(folder));
        if (files.Length == 0)
        {
            throw new InputException($"{folder}: no WAV files in this folder; convert the recordings, or name another");
        }

        short[][] audio = LoadAll([.. files.Select(file => ((string?)null, file))], [], () => { });
        int silent = Array.FindIndex(audio, samples => !samples.AsSpan().ContainsAnyExcept((short)0));
        return silent >= 0
            ? throw new InputException($"{files[silent]}: it is silent; remove it from the folder")
            : [.. files.Zip(audio, (file, samples) => new Sound(Path.GetFileNameWithoutExtension(file), samples))];
    }

    /// <summary>Hidden files, such as those that macOS leaves beside each recording, are passed over.</summary>
    public static string[] InFolder(string folder)
    {
        var options = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive, IgnoreInaccessible = false };
        return [.. Directory.GetFiles(folder, "*.wav", options).Order(StringComparer.Ordinal)];
    }

    public static short[] Load(string path)
    {
        using AudioReader reader = AudioReader.Open(path);
        var samples = new List<short>();
        Span<short> block = stackalloc short[4096];
        while (reader.Read(block) is > 0 and int count)
        {
            samples.AddRange(block[..count]);
        }

        return [.. samples];
    }

    private static short[][] LoadAll((string? Origin, string Path)[] files, List<string> faults, Action onLoaded)
    {
        short[][] audio = new short[files.Length][];
        string?[] fileFaults = new string?[files.Length];
        Parallel.For(0, files.Length, i =>
        {
            try
            {
                audio[i] = InputException.Guard(files[i].Path, () => Load(files[i].Path));
            }
            catch (InputException fault)
            {
                fileFaults[i] = files[i].Origin is string origin ? $"{origin}: {fault.Message}" : fault.Message;
            }

            onLoaded();
        });

        faults.AddRange(fileFaults.OfType<string>());
        return faults.Count == 0 ? audio : throw new InputException(string.Join('\n', faults));
    }
}
