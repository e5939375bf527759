namespace Earshot.Host.Boards;

/// <summary>What a board's light shows.</summary>
internal enum Status
{
    NoMicrophone,
    Idle,
    Hearing,
    Accepted,
    Rejected,
    Muted,
}
