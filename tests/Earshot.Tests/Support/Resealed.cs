using System.IO.Hashing;
using System.Text;
using Earshot.Serialization;

namespace Earshot.Tests.Support;

/// <summary>Changes to a model, master or bridge that its length and checksum do not reveal.</summary>
internal static class Resealed
{
    public static byte[] Of(byte[] file) => file.Patched(file.Length - 4, Crc32.HashToUInt32(file.AsSpan(..^4)), 4);

    /// <summary>The file with these sections in place of its own.</summary>
    public static byte[] Of(byte[] file, IEnumerable<(string Tag, byte[] Body)> sections)
    {
        List<byte> bytes = [.. file[..FileKind.HeaderLength]];
        foreach ((string tag, byte[] body) in sections)
        {
            bytes.AddRange([.. Encoding.ASCII.GetBytes(tag), .. Wav.Field(body.Length, 4), .. body]);
        }

        byte[] whole = [.. bytes, 0, 0, 0, 0];
        return Of(whole.Patched(FileKind.HeaderLength - 4, whole.Length, 4));
    }

    public static List<(string Tag, byte[] Body)> SectionsOf(byte[] file)
    {
        List<(string Tag, byte[] Body)> sections = [];
        for (int at = FileKind.HeaderLength; at < file.Length - 4; at += 8 + sections[^1].Body.Length)
        {
            byte[] body = [.. file.AsSpan(at + 8, BitConverter.ToInt32(file, at + 4))];
            sections.Add((Encoding.ASCII.GetString(file, at, 4), body));
        }

        return sections;
    }
}
