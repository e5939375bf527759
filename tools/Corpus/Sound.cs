namespace Earshot.Tools.Corpus;

/// <summary>A noise or a room's impulse response, named after its file.</summary>
internal sealed record Sound(string Name, short[] Samples);
