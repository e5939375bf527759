using Earshot.Decoding;

namespace Earshot.Host.Benchmarking;

/// <summary>All that a benchmark found. docs/benchmarking.md says what each figure means.</summary>
internal sealed class Figures
{
    public required string? ModelPath { get; init; }

    public required string? AudioPath { get; init; }

    public required Results Results { get; init; }

    public required int Passes { get; init; }

    public required HopTimer Hops { get; init; }

    /// <summary>The mean time of a frame, by its <see cref="BestTime"/>.</summary>
    public required double FrameUs { get; init; }

    /// <summary>The same for each <see cref="Stage"/>.</summary>
    public required double[] StagesUs { get; init; }

    /// <summary>The same for the echo canceller, and its <see cref="EchoStage.RemovedDb"/>; null without one.</summary>
    public required (double FrameUs, double RemovedDb)? Echo { get; init; }

    public required double? StartUpMs { get; init; }

    public required long? PeakMemoryBytes { get; init; }

    public double RealTimeFactor => FrameUs * Clock.Microsecond / Clock.NsOfSamples(Features.Frames.Hop);
}
