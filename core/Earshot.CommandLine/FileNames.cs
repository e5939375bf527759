namespace Earshot.CommandLine;

/// <summary>Names that one program writes and the other looks for.</summary>
internal static class FileNames
{
    /// <summary>The manifest of the recordings in a folder.</summary>
    public const string Manifest = "manifest.tsv";
}
