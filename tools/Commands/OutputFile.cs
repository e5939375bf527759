using Earshot.CommandLine;

namespace Earshot.Tools.Commands;

/// <summary>A file that appears whole or not at all.</summary>
internal sealed class OutputFile
{
    private readonly string _path;

    /// <summary>Checks now that the file can be written, so that long work is not lost at its end.</summary>
    /// <param name="path">Where it goes.</param>
    /// <param name="others">The command's other files, which it must not replace.</param>
    public OutputFile(string path, params IEnumerable<string?> others)
    {
        _path = path;
        WithTemporary(temporary =>
        {
            if (Directory.Exists(path))
            {
                throw new IOException("this is a folder; name a file");
            }

            string real = Resolve(path);
            if (others.Any(other => !string.IsNullOrEmpty(other) && Resolve(other) == real))
            {
                throw new IOException("the command uses this file for something else; name another");
            }

            File.Create(temporary).Dispose();
        });
    }

    public void Write(byte[] contents) => WithTemporary(temporary =>
    {
        using (FileStream stream = File.Create(temporary))
        {
            stream.Write(contents);
            stream.Flush(flushToDisk: true);
        }

        File.Move(temporary, _path, overwrite: true);
    });

    /// <summary>The full path with each symbolic link followed, so that no second name hides an input.</summary>
    private static string Resolve(string path)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not string folder)
        {
            return full;
        }

        var file = new FileInfo(Path.Combine(Resolve(folder), Path.GetFileName(full)));
        return file.LinkTarget is null ? file.FullName : Resolve(file.ResolveLinkTarget(true)!.FullName);
    }

    private void WithTemporary(Action<string> work) => InputException.Guard(_path, () =>
    {
        string temporary = $"{_path}.{Environment.ProcessId}.tmp";
        try
        {
            work(temporary);
            return true;
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    });
}
