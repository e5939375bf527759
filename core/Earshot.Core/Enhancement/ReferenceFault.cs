namespace Earshot.Enhancement;

/// <summary>What a stream has shown to be wrong with its reference.</summary>
internal enum ReferenceFault
{
    None,

    /// <summary>It has been loud for long, and the microphone has had no echo of it.</summary>
    Unrelated,

    /// <summary>All that the microphone hears then counts as its echo.</summary>
    CopyOfMicrophone,

    /// <summary>
    /// Its echo comes with no delay, as if it were a second microphone. It is cancelled all the same.
    /// </summary>
    NoDelay,
}
