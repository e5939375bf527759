namespace Earshot.WakeWord;

/// <summary>The kinds of event that a <see cref="Recognition"/> can be.</summary>
internal enum EventKind
{
    Command,

    /// <summary>Its confidence is under the threshold.</summary>
    Rejected,

    /// <summary>It is rejected whatever its confidence, for want of a wake phrase.</summary>
    Asleep,

    Wake,

    /// <summary>The time after this wake phrase is over. The start and the end both say when.</summary>
    Timeout,

    /// <summary>
    /// The time for an answer is over, as the start and the end say. The rest is the question's subject.
    /// </summary>
    Unanswered,

    /// <summary>The words so far of a command that may be under way.</summary>
    Partial,

    /// <summary>Listening has begun. No recognizer gives it: it is for a program's actions.</summary>
    Start,
}
