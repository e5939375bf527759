using Earshot.Pronunciation;

namespace Earshot.Compiling;

/// <summary>
/// The phonological rule by which the T of "water" sounds as a D. English dictionaries leave it out, and a verifier
/// that looks at the weakest phone would hold it against the speaker.
/// </summary>
/// <param name="phones">The rule applies only if these are ARPAbet's.</param>
internal sealed class Flapping(string[] phones)
{
    /// <summary>A shorter word has too little else to tell it by.</summary>
    private const int FewestPhones = 6;

    private readonly bool _isEnglish = !((string[])["AH", "D", "ER", "IH", "IY", "R", "T"]).Except(phones).Any();

    private readonly int _t = Array.IndexOf(phones, "T");

    /// <summary>A word's own pronunciations, and then the flapped ones.</summary>
    public int[][] Extend(int[][] own) =>
        Array.FindAll(own, way => _isEnglish && way.Length >= FewestPhones && way.AsSpan().Contains(_t)) is [_, ..] some
            ? Variants.Distinct([.. own, .. Array.ConvertAll(some, Flap)])
            : own;

    private int[] Flap(int[] way)
    {
        string At(int index) => index >= 0 && index < way.Length ? phones[way[index]] : "";

        // The dictionaries have no marks of stress, so the vowels that are mostly unstressed stand in for them.
        bool IsFlapped(int index) => At(index) == "T"
            && At(index - 1) is "R" or ['A' or 'E' or 'I' or 'O' or 'U', ..]
            && (At(index + 1), At(index + 2)) is ("ER" or "AH" or "IH", _) or ("IY", "");

        int[] flapped = [.. way];
        for (int index = 0; index < way.Length; index++)
        {
            flapped[index] = IsFlapped(index) ? Array.IndexOf(phones, "D") : way[index];
        }

        return flapped;
    }
}
