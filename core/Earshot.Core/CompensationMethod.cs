namespace Earshot;

/// <summary>How noise is removed before the search.</summary>
public enum CompensationMethod
{
    /// <summary>The minimum mean square error estimate of the clean speech.</summary>
    Mmse,

    /// <summary>The noise is left in.</summary>
    None,
}
