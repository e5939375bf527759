namespace Earshot.Host.Capture;

/// <summary>The numbers of Linux errors, named for what they mean when they come from a sound card.</summary>
internal enum Errno
{
    /// <summary>ENOENT: no such name in ALSA's configuration, or a card that only plays.</summary>
    NoEntry = 2,

    /// <summary>EINTR.</summary>
    Interrupted = 4,

    /// <summary>EAGAIN.</summary>
    NothingYet = 11,

    /// <summary>EBUSY.</summary>
    Busy = 16,

    /// <summary>ENODEV: no such card, or no longer.</summary>
    NoDevice = 19,

    /// <summary>EPIPE: the card's buffer has filled, and it has stopped.</summary>
    Overrun = 32,

    /// <summary>EBADFD: the stream is in no state to be read, as after its card has been pulled out.</summary>
    BadState = 77,

    /// <summary>ESTRPIPE: the machine has slept.</summary>
    Suspended = 86,

    /// <summary>ETIMEDOUT.</summary>
    TimedOut = 110,
}
