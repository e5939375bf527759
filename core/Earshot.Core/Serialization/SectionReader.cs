using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;

namespace Earshot.Serialization;

/// <summary>A reader of the sectioned envelope: it checks the header and checksum, and finds the sections.</summary>
internal sealed class SectionReader
{
    private const string Cure = "copy or make it again";
    private const int MaxSections = 256;

    private readonly Dictionary<string, FieldReader> _sections = [];

    private SectionReader(ReadOnlyMemory<byte> file)
    {
        Length = file.Length;
        Version = BinaryPrimitives.ReadInt32LittleEndian(file.Span[FileKind.MagicLength..]);
        var reader = new FieldReader(file[FileKind.HeaderLength..^FileKind.ChecksumLength]);
        while (!reader.AtEnd)
        {
            (string tag, ReadOnlyMemory<byte> section) = reader.Section();
            Require.That(
                _sections.Count < MaxSections && _sections.TryAdd(tag, new FieldReader(section)), "list of sections");
            SectionLengths[tag] = section.Length;
        }
    }

    public int Length { get; }

    public int Version { get; }

    public Dictionary<string, int> SectionLengths { get; } = [];

    public FieldReader this[string tag] =>
        _sections.GetValueOrDefault(tag) ?? throw new InvalidDataException($"no {tag} section");

    public bool Has(string tag) => _sections.ContainsKey(tag);

    /// <summary>
    /// Reads a whole file. Any fault in it, or found by <paramref name="parse"/>, ends in one exception.
    /// </summary>
    /// <exception cref="ModelFormatException">The file is of another kind, cut short, damaged or too new.</exception>
    public static T Read<T>(Stream stream, FileKind kind, Func<SectionReader, T> parse)
    {
        try
        {
            ReadOnlyMemory<byte> file = ReadWhole(stream, kind);
            uint checksum = BinaryPrimitives.ReadUInt32LittleEndian(file.Span[^FileKind.ChecksumLength..]);
            Require.That(Crc32.HashToUInt32(file.Span[..^FileKind.ChecksumLength]) == checksum, "checksum");
            return parse(new SectionReader(file));
        }
        catch (InvalidDataException fault)
        {
            throw new ModelFormatException($"the {kind.Noun} is damaged ({fault.Message}); {Cure}", fault);
        }
    }

    /// <summary>For a file inside the program, which is as sound as the code around it: no checksum is taken.</summary>
    public static SectionReader OfResource(Stream stream, FileKind kind) => new(ReadWhole(stream, kind));

    /// <summary>The same where it lies.</summary>
    public static SectionReader OfResource(ReadOnlyMemory<byte> file) => new(file);

    private static byte[] ReadWhole(Stream stream, FileKind kind)
    {
        byte[] file = new byte[FileKind.HeaderLength];
        int count = stream.ReadAtLeast(file, file.Length, throwOnEndOfStream: false);
        int length = CheckHeader(file.AsSpan(0, count), kind);
        while (count < length)
        {
            // The buffer grows only as data arrives, whatever length the header claims.
            Array.Resize(ref file, Math.Min(length, Math.Max(2 * count, 1 << 20)));
            count += stream.ReadAtLeast(file.AsSpan(count), file.Length - count, throwOnEndOfStream: false);
            if (count < file.Length)
            {
                throw new ModelFormatException($"the {kind.Noun} is cut short ({count} of {length} bytes); {Cure}");
            }
        }

        Require.That(stream.ReadByte() < 0, "length");
        return file;
    }

    private static int CheckHeader(ReadOnlySpan<byte> header, FileKind kind)
    {
        string magic = Encoding.ASCII.GetString(header[..Math.Min(header.Length, FileKind.MagicLength)]);
        if (!kind.Magic.StartsWith(magic, StringComparison.Ordinal))
        {
            throw new ModelFormatException(
                kind == FileKind.Model && magic == FileKind.Master.Magic
                    ? "this is a master; make a model of it with earshot-model quantize"
                : kind == FileKind.Master && magic == FileKind.Model.Magic
                    ? "this is a quantised model; its master comes from train --master"
                : kind != FileKind.Network && magic == FileKind.Network.Magic
                    ? "this is a network's master; make a model of it with earshot-model compile --acoustic"
                : magic == FileKind.Acoustic.Magic
                    ? "this is an acoustic model with no grammar; give it one with earshot-model compile --acoustic"
                : $"not an Earshot {kind.Noun}; make one with {kind.Maker}");
        }

        if (header.Length < FileKind.HeaderLength)
        {
            throw new ModelFormatException($"the {kind.Noun} is cut short ({header.Length} bytes); {Cure}");
        }

        uint version = BinaryPrimitives.ReadUInt32LittleEndian(header[FileKind.MagicLength..]);
        if (version > kind.Version)
        {
            throw new ModelFormatException(
                $"the {kind.Noun} has format version {version}, newer than this release's {kind.Version}; "
                + "upgrade Earshot");
        }

        int length = BinaryPrimitives.ReadInt32LittleEndian(header[^sizeof(int)..]);
        Require.That(version > 0, "version");
        Require.That(length >= FileKind.HeaderLength + FileKind.ChecksumLength, "length");
        return length <= FileKind.MaxLength ? length : throw kind.TooLarge();
    }
}
