namespace Earshot.Audio.Containers;

/// <summary>The signatures of audio formats that are not read, so that a message can say what a file is.</summary>
internal static class ForeignFormats
{
    /// <summary>The bytes that tell any of them.</summary>
    public const int SignatureLength = 12;

    /// <summary>By a signature long enough that bare samples do not have it by chance.</summary>
    public static string? BySignature(ReadOnlySpan<byte> start) => start switch
    {
        [(byte)'I', (byte)'D', (byte)'3', 2 or 3 or 4, 0, ..] => "MP3",
        _ when start.StartsWith("fLaC"u8) => "FLAC",
        _ when start.StartsWith("OggS"u8) => "Ogg (Vorbis or Opus)",
        [_, _, _, _, .. var box] when box.StartsWith("ftyp"u8) => "M4A or MP4",
        [0x1A, 0x45, 0xDF, 0xA3, ..] => "WebM or Matroska",
        [0x30, 0x26, 0xB2, 0x75, ..] => "WMA",
        _ when start.StartsWith("FORM"u8) => "AIFF",
        _ when start.StartsWith("caff"u8) => "CAF",
        _ when start.StartsWith(".snd"u8) => "Sun AU",
        _ when start.StartsWith("#!AMR"u8) => "AMR",
        _ when start.StartsWith("wvpk"u8) => "WavPack",
        _ when start.StartsWith("riff"u8) => "Wave64",
        _ when start.StartsWith("NIST_1A"u8) => "NIST SPHERE",
        _ when start.StartsWith("RIFF"u8) && start.EndsWith("AVI "u8) => "AVI",
        _ => null,
    };

    /// <summary>By the sync word of a first frame. Bare samples may start with the same bits.</summary>
    public static string? BySyncWord(ReadOnlySpan<byte> start) => start switch
    {
        // After 11 ones come the MPEG version, the layer and a checksum flag. No bit rate has the index 15.
        [0xFF, 0xE2 or 0xE3 or 0xF2 or 0xF3 or 0xFA or 0xFB, < 0xF0, ..] => "MP3",
        [0xFF, 0xF4 or 0xF5 or 0xFC or 0xFD, < 0xF0, ..] => "MP2",
        [0xFF, 0xF0 or 0xF1 or 0xF8 or 0xF9, < 0xF0, ..] => "AAC",
        [0x0B, 0x77, ..] => "AC-3",
        _ => null,
    };

    /// <summary>By the format tag of a WAV file that wraps it.</summary>
    public static string? ByWaveTag(int tag) => tag switch
    {
        0x0002 or 0x0011 => "ADPCM",
        0x0031 => "GSM",
        0x0045 or 0x0064 => "G.726",
        0x0050 => "MP2",
        0x0055 => "MP3",
        0x00FF or 0x1610 => "AAC",
        0x0160 or 0x0161 or 0x0162 => "WMA",
        0x028F => "G.722",
        0x2000 => "AC-3",
        0x566F => "Vorbis",
        0xF1AC => "FLAC",
        _ => null,
    };
}
