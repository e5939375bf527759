namespace Earshot.Host.Boards;

/// <summary>What a board's light shows.</summary>
internal enum Status
{
    NoMicrophone,
    Idle,
    Awake,
    Hearing,
    Accepted,
    Rejected,
    Muted,
}
