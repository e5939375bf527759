namespace Earshot.Host.Boards;

/// <summary>What a board's button does.</summary>
internal enum ButtonMode
{
    /// <summary>Nothing: its pin is left alone.</summary>
    None,

    /// <summary>Commands count only while it is held.</summary>
    PushToTalk,

    /// <summary>One press mutes, and the next listens again.</summary>
    Mute,

    /// <summary>It is a switch that stays where it is put, and mutes while it is closed.</summary>
    MuteSwitch,
}
