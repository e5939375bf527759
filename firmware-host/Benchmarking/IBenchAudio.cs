namespace Earshot.Host.Benchmarking;

/// <summary>Audio that can be played again and again, and is never held in memory whole.</summary>
internal interface IBenchAudio
{
    /// <summary>A quarter of a second: whole hops, and enough of them that reading the clock costs nothing.</summary>
    const int BlockSamples = Recognizer.SampleRate / 4;

    /// <summary>Null for the built-in audio.</summary>
    string? Path { get; }

    /// <summary>What was odd about it, once it has been played.</summary>
    string? Warning { get; }

    /// <summary>Those of what the device plays meanwhile; 0 if it has no such reference.</summary>
    int ReferenceChannels { get; }

    /// <summary>The interleaved frames that go with the block which is being handed over.</summary>
    ReadOnlySpan<short> Reference { get; }

    /// <summary>Hands over all of it in blocks of <see cref="BlockSamples"/>. Only the last may be shorter.</summary>
    void Play(Action<ReadOnlySpan<short>> take);
}
