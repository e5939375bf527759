namespace Earshot.Tools;

/// <summary>Shows how long work is going.</summary>
internal interface IProgressDisplay
{
    /// <summary>Starts a stage, which ends the one before it.</summary>
    void Begin(string stage, int stepCount);

    /// <summary>Counts one step. Any thread may call it.</summary>
    void Step();

    /// <summary>Says how the stage is doing, in a few words.</summary>
    void Note(string text);
}
