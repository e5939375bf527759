namespace Earshot.Audio.Containers;

/// <summary>The bytes of an input's samples, without whatever surrounds them.</summary>
internal interface ISampleSource
{
    AudioFormat Format { get; }

    /// <summary>What was odd about the input so far, with the cure if there is one; null if nothing was.</summary>
    string? Warning { get; }

    /// <summary>
    /// Fills a buffer of whole frames, and returns the bytes read. They are fewer, but still whole frames, only when
    /// the samples in this format have ended.
    /// </summary>
    int Read(Span<byte> frames);

    /// <summary>Once the samples in one format have ended, goes on to the next. False at the input's end.</summary>
    bool MoveToNextFormat();
}
