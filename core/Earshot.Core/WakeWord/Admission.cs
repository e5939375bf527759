namespace Earshot.WakeWord;

/// <summary>What a host knows about some words beyond their sound, as from a button.</summary>
internal enum Admission
{
    Usual,

    /// <summary>They are as good as unsaid: they raise no event, and do not wake.</summary>
    Barred,

    /// <summary>They are meant for the device, and need no wake phrase.</summary>
    Invited,
}
