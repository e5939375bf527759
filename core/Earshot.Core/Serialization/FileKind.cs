using System.Text;

namespace Earshot.Serialization;

/// <summary>One kind of file in the sectioned envelope that docs/model-format.md describes.</summary>
/// <param name="Noun">What messages call it.</param>
/// <param name="Magic">Its first eight bytes, in ASCII.</param>
/// <param name="Version">The newest that this release reads.</param>
/// <param name="Maker">The commands that write one.</param>
internal sealed record FileKind(string Noun, string Magic, int Version, string Maker)
{
    public const int MagicLength = 8;

    /// <summary>The magic number, the version and the file's length.</summary>
    public const int HeaderLength = MagicLength + 2 * sizeof(uint);

    public const int ChecksumLength = sizeof(uint);
    public const int TagLength = 4;
    public const int MaxLength = 256 << 20;

    public static FileKind Model { get; } = new("model", "EARSHOTQ", 2, "earshot-model train or compile");

    public static FileKind Master { get; } = new("master", "EARSHOTF", 2, "earshot-model train --master");

    public static FileKind Network { get; } = new("network master", "EARSHOTN", 1, "earshot-trainer network");

    public static FileKind Acoustic { get; } = new("acoustic model", "EARSHOTA", 2, "earshot-model quantize");

    /// <summary>A regular file starts as one of this kind does. A pipe is left unread.</summary>
    public bool IsKindOf(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: >= MagicLength })
        {
            return false;
        }

        using FileStream stream = File.OpenRead(path);
        byte[] start = new byte[MagicLength];
        return stream.CanSeek && Ascii.Equals(start.AsSpan(0, stream.Read(start)), Magic);
    }

    /// <summary>Of any kind. Its version's first byte tells it from text that starts with the name.</summary>
    public static bool IsAtStartOf(ReadOnlySpan<byte> start) =>
        start.StartsWith("EARSHOT"u8) && start.Length > MagicLength && start[MagicLength] < '\t';

    public ModelFormatException TooLarge() =>
        new($"the {Noun} passes the limit of {MaxLength >> 20} MiB, or is damaged; make a smaller one");
}
