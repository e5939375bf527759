namespace Earshot;

/// <summary>The kinds of noise compensation.</summary>
internal enum CompensationMethod
{
    /// <summary>The minimum mean square error estimate of the clean speech.</summary>
    Mmse,

    /// <summary>The noise is left in.</summary>
    None,

    /// <summary>
    /// The noise is left in, and added to the model's means. It needs a trained model, not a compiled one.
    /// </summary>
    Model,

    /// <summary>Joint uncertainty decoding: the noise is left in, and distorts the classes of a subspace GMM.</summary>
    Jud,
}
