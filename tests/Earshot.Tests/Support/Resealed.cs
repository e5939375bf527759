using System.IO.Hashing;

namespace Earshot.Tests.Support;

/// <summary>Damage that the checksum does not reveal.</summary>
internal static class Resealed
{
    public static byte[] Of(byte[] file) => file.Patched(file.Length - 4, Crc32.HashToUInt32(file.AsSpan(..^4)), 4);

    /// <summary>
    /// One wrong byte, most often among the counts and settings at the start or the end of a section.
    /// </summary>
    public static byte[] Mutant(byte[] file, Random random)
    {
        var sections = new List<(int Start, int Length)>();
        for (int at = 16; at < file.Length - 4; at += sections[^1].Length)
        {
            sections.Add((at, 8 + BitConverter.ToInt32(file, at + 4)));
        }

        (int start, int length) = sections[random.Next(sections.Count)];
        int edge = random.Next(Math.Min(length, 48));
        int offset = start + random.Next(3) switch { 0 => edge, 1 => length - 1 - edge, _ => random.Next(length) };
        return Of(file.Patched(offset, random.GetItems([0, 1, 0x7F, 0x80, 0xFF, random.Next(256)], 1)[0], 1));
    }
}
