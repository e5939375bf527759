namespace Earshot.Host.Recording;

/// <summary>An utterance's audio, and what the recognizer made of it.</summary>
internal sealed record Take(short[] Samples, string Heard, double Confidence);
