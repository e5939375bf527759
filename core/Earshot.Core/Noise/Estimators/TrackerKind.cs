namespace Earshot.Noise.Estimators;

/// <summary>The noise estimators that can be chosen. docs/trackers.md measures them against each other.</summary>
internal enum TrackerKind
{
    /// <summary>See <see cref="GatedEstimator"/>.</summary>
    Gated,

    /// <summary>See <see cref="FirstFramesEstimator"/>.</summary>
    FirstFrames,

    /// <summary>See <see cref="EmEstimator"/>.</summary>
    Em,

    /// <summary>The <see cref="ProximalEstimator"/>, with <see cref="PriorPosteriors"/>.</summary>
    Proximal,

    /// <summary>The <see cref="ProximalEstimator"/>, with the posteriors of a search.</summary>
    ProximalSearch,

    /// <summary>See <see cref="ParticleEstimator"/>.</summary>
    Particles,
}
