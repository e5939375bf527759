namespace Earshot.Host.Commands;

/// <summary>How an <see cref="ActionTrial"/> treats a configuration.</summary>
internal enum TrialMode
{
    /// <summary>Every action is only described.</summary>
    DryRun,

    /// <summary>Files can wait for each command's actions, and reading them does not put the device online.</summary>
    Recordings,

    /// <summary>Standard input may be a microphone, so the actions go as they do under <c>listen</c>.</summary>
    Stream,
}
