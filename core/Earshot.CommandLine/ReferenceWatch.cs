using Earshot.Enhancement;

namespace Earshot.CommandLine;

/// <summary>Warns once in a stream if its echo reference is wrong.</summary>
/// <param name="warn">Takes "cause; cure".</param>
internal sealed class ReferenceWatch(Action<string> warn)
{
    private bool _hasWarned;

    /// <param name="missing">Why the input has no reference at all, if it has none.</param>
    public void Observe(ReferenceFault fault, string? missing = null)
    {
        string? warning = missing ?? fault switch
        {
            ReferenceFault.CopyOfMicrophone =>
                "the echo reference is a copy of the microphone, so nothing is heard; name what the loudspeaker plays",
            ReferenceFault.NoDelay => "the echo comes with no delay, so the reference may be a second microphone, "
                + "which would cancel the speech too; name what the loudspeaker plays",
            ReferenceFault.Unrelated => "the microphone hears no echo of the reference; unless the loudspeaker is off, "
                + "check that it plays the reference, and at most 300 ms later",
            _ => null,
        };
        if (warning is not null && !_hasWarned)
        {
            _hasWarned = true;
            warn(warning);
        }
    }
}
