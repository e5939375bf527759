namespace Earshot.Host.Benchmarking;

/// <summary>The first three run for each frame, and the others when an utterance ends.</summary>
internal enum Stage
{
    FrontEnd,
    NoiseTracker,
    Endpointer,
    Compensation,
    Scoring,
    Search,
    Verifier,
}
