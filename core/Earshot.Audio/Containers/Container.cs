using Earshot.Serialization;

namespace Earshot.Audio.Containers;

/// <summary>Container detection, from an input's first bytes.</summary>
internal static class Container
{
    /// <param name="input">At its start.</param>
    /// <param name="raw">The format of input that has no header; null refuses such input.</param>
    /// <exception cref="AudioFormatException">The input is not audio that can be read.</exception>
    public static ISampleSource Open(PeekableInput input, AudioFormat? raw)
    {
        ReadOnlySpan<byte> start = input.Peek(Math.Max(WaveHeader.SignatureLength, ForeignFormats.SignatureLength));
        if (start.IsEmpty)
        {
            throw new AudioFormatException("it is empty; check the program that wrote it");
        }

        if (WaveHeader.IsAtStartOf(start))
        {
            return new WaveSource(input);
        }

        if (FileKind.IsAtStartOf(start))
        {
            throw new AudioFormatException("this is a model, not a recording; for earshot, put --model before it");
        }

        if ((ForeignFormats.BySignature(start) ?? (raw is null ? ForeignFormats.BySyncWord(start) : null)) is { } name)
        {
            throw AudioFormatException.Convertible($"this is {name} audio, not WAV");
        }

        return new RawSource(input, raw ?? throw AudioFormatException.Convertible("not a WAV file", mayBeRaw: true));
    }
}
