using Earshot.CommandLine;
using Earshot.Text;

namespace Earshot.Tools.Commands;

/// <summary>A file that a command writes: whole or not at all, and never over one of its inputs.</summary>
internal sealed class OutputFile
{
    /// <summary>As in Linux.</summary>
    private const int MaxLinks = 40;

    private readonly string _path;

    /// <summary>Where the path leads. A symbolic link is followed, not replaced.</summary>
    private readonly string _target;

    private readonly bool _isSpecial;

    /// <summary>Checks now that the file can be written, so that long work is not lost at its end.</summary>
    /// <param name="path">Where it goes. A device or a pipe is simply written to.</param>
    /// <param name="others">The command's other files, as far as they are known.</param>
    public OutputFile(string path, params IEnumerable<string?> others)
    {
        _path = path;
        _target = InputException.Guard(path, () => Directory.Exists(path) || Path.EndsInDirectorySeparator(path)
            ? throw new IOException("this is a folder; name a file")
            : Resolve(path));
        if (_target != "/dev/null" && _target == Resolve("/dev/stdout"))
        {
            throw new InputException(
                $"{Printable.Of(path)}: this is standard output, which gets the summary; name a file");
        }

        _isSpecial = LinuxFiles.IsSpecial(path);
        if (!_isSpecial)
        {
            Spare(others);
            InputException.Guard(path, () => WholeFile.Probe(_target));
        }
    }

    /// <exception cref="InputException">It is one of these files.</exception>
    public void Spare(params IEnumerable<string?> others)
    {
        if (others.Any(other => other is [_, ..] && InputException.Guard(other, () => Resolve(other)) == _target))
        {
            throw new InputException(
                $"{Printable.Of(_path)}: the command uses this file for something else; name another");
        }
    }

    public void Write(byte[] contents) => InputException.Guard(_path, () =>
    {
        if (_isSpecial)
        {
            using var stream = new FileStream(_path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            stream.Write(contents);
        }
        else
        {
            WholeFile.Write(_target, contents, mayReplace: true);
        }
    });

    /// <summary>The full path with each symbolic link followed, so that no second name hides an input.</summary>
    private static string Resolve(string path, int links = 0)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not string folder)
        {
            return full;
        }

        folder = Resolve(folder, links);
        var file = new FileInfo(Path.Combine(folder, Path.GetFileName(full)));
        return file.LinkTarget is not string target ? file.FullName
            : links < MaxLinks ? Resolve(Path.Combine(folder, target), links + 1)
            : throw new IOException("its symbolic links run in a circle; name another file");
    }
}
