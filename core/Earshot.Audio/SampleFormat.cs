namespace Earshot.Audio;

internal enum SampleEncoding
{
    Signed,
    Unsigned,

    /// <summary>24 signed bits at the bottom of 32, whatever the top byte holds: ALSA's S24_LE.</summary>
    Signed24In32,

    Float,
    ALaw,
    MuLaw,
}

/// <summary>How one sample is stored.</summary>
internal readonly record struct SampleFormat(SampleEncoding Encoding, int Bytes, bool IsBigEndian = false)
{
    /// <summary>
    /// Takes ffmpeg's and ALSA's names, in either case; null for any other. Only the underscore tells ffmpeg's s24le,
    /// of three bytes, from ALSA's S24_LE, of four.
    /// </summary>
    public static SampleFormat? Named(string name) => name.ToLowerInvariant() switch
    {
        "u8" => new(SampleEncoding.Unsigned, 1),
        "s8" => new(SampleEncoding.Signed, 1),
        "alaw" or "a_law" => new(SampleEncoding.ALaw, 1),
        "mulaw" or "mu_law" => new(SampleEncoding.MuLaw, 1),
        [.. string stem, 'l', 'e'] => Wide(stem, isBigEndian: false),
        [.. string stem, 'b', 'e'] => Wide(stem, isBigEndian: true),
        _ => null,
    };

    private static SampleFormat? Wide(string stem, bool isBigEndian) => stem switch
    {
        "s16" or "s16_" => new(SampleEncoding.Signed, 2, isBigEndian),
        "u16" or "u16_" => new(SampleEncoding.Unsigned, 2, isBigEndian),
        "s24" or "s24_3" => new(SampleEncoding.Signed, 3, isBigEndian),
        "s24_" => new(SampleEncoding.Signed24In32, 4, isBigEndian),
        "s32" or "s32_" => new(SampleEncoding.Signed, 4, isBigEndian),
        "f32" or "float_" => new(SampleEncoding.Float, 4, isBigEndian),
        "f64" or "float64_" => new(SampleEncoding.Float, 8, isBigEndian),
        _ => null,
    };
}
