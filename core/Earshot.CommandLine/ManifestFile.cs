namespace Earshot.CommandLine;

/// <summary>What the program that writes a manifest and the one that reads it agree on.</summary>
internal static class ManifestFile
{
    /// <summary>That of the recordings in a folder.</summary>
    public const string Name = "manifest.tsv";

    /// <summary>About a million rows.</summary>
    public const int MaxBytes = 64 << 20;
}
