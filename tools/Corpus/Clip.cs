namespace Earshot.Tools.Corpus;

/// <summary>A row of a manifest, with its audio at 16 kHz.</summary>
internal sealed record Clip(ManifestRow Row, short[] Samples);
