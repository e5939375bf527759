namespace Earshot.Decoding;

/// <summary>The stages from samples to results, as a benchmark times them.</summary>
internal enum Stage
{
    FrontEnd,
    NoiseTracker,

    /// <summary>Or, where the model streams, the VAD that saves work.</summary>
    Endpointer,

    Compensation,
    Scoring,

    /// <summary>The phone loop and the phones' posteriors, where the model streams.</summary>
    Background,

    Search,
    Verifier,
}
