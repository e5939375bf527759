namespace Earshot.WakeWord;

/// <summary>A host's verdict on some words, from what it knows beyond their sound, such as a button.</summary>
internal enum Admission
{
    Usual,

    /// <summary>They are as good as unsaid: they raise no event, and do not wake.</summary>
    Barred,

    /// <summary>They are meant for the device, and need no wake phrase.</summary>
    Invited,
}
