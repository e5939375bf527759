namespace Earshot.LetterToSound;

/// <summary>
/// A word's pronunciations as edits of its guess. Each is a byte with the numbers of phones that it keeps at the start
/// and at the end, and then the phones between those. The last byte of each but the last has its top bit set.
/// </summary>
internal static class Correction
{
    private const int MostKeptAtStart = 15;
    private const int MostKeptAtEnd = 7;
    private const byte Mark = 0x80;

    /// <summary>Nothing, if the guess is the only one.</summary>
    public static byte[] Between(byte[] guess, byte[][] pronunciations)
    {
        if (pronunciations is [byte[] only] && only.SequenceEqual(guess))
        {
            return [];
        }

        List<byte> bytes = [];
        foreach (byte[] phones in pronunciations)
        {
            if (bytes.Count > 0)
            {
                bytes[^1] |= Mark;
            }

            int start = Math.Min(phones.AsSpan().CommonPrefixLength(guess), MostKeptAtStart);
            int end = 0;
            while (end < Math.Min(Math.Min(phones.Length, guess.Length) - start, MostKeptAtEnd)
                && phones[^(end + 1)] == guess[^(end + 1)])
            {
                end++;
            }

            bytes.AddRange([(byte)(start << 3 | end), .. phones[start..^end]]);
        }

        return [.. bytes];
    }

    public static List<byte[]> Apply(byte[] guess, ReadOnlySpan<byte> correction)
    {
        List<byte[]> pronunciations = correction.IsEmpty ? [guess] : [];
        while (!correction.IsEmpty)
        {
            int marked = correction.IndexOfAnyInRange(Mark, byte.MaxValue);
            byte[] own = [.. marked < 0 ? correction : correction[..(marked + 1)]];
            own[^1] &= Mark - 1;
            pronunciations.Add([.. guess[..(own[0] >> 3)], .. own[1..], .. guess[^(own[0] & MostKeptAtEnd)..]]);
            correction = correction[own.Length..];
        }

        return pronunciations;
    }
}
