using System.Collections.ObjectModel;
using Earshot.Semantics;
using Earshot.WakeWord;

namespace Earshot.Dialog;

/// <summary>
/// The dialog state of a stream: its lasting active intents, and for a while those that answer a question. The others
/// stay in the search as decoys, or their words would pass for the nearest active phrase.
/// </summary>
/// <param name="deliver">Takes the events in the order of the stream.</param>
internal sealed class DialogState(Action<Recognition> deliver)
{
    /// <summary>Null for all.</summary>
    private string[]? _lasting;

    private Question? _question;

    public bool IsAsking => _question is not null;

    /// <summary>It ends any question.</summary>
    /// <param name="intents">Null for all.</param>
    public void Activate(string[]? intents) => (_lasting, _question) = (intents, null);

    /// <param name="answers">Null for all.</param>
    /// <param name="deadline">An answer must start before it.</param>
    /// <param name="subject">
    /// The command that is asked about. The answer gets those of its values that it lacks.
    /// </param>
    public void Ask(string[]? answers, TimeSpan deadline, Recognition? subject) =>
        _question = new Question(answers, deadline, subject);

    /// <summary>Those for words that start at this time; null for all.</summary>
    public string[]? IntentsAt(TimeSpan start) => IsAskingAt(start) ? _question!.Answers : _lasting;

    public bool IsAskingAt(TimeSpan start) => start < _question?.Deadline;

    /// <summary>Passes an event on. A command ends the question.</summary>
    public void Add(Recognition heard)
    {
        if (heard.Kind == EventKind.Command && _question is Question question)
        {
            _question = null;
            heard = question.Subject is null ? heard : heard with { Values = Merge(question.Subject, heard) };
        }

        deliver(heard);
    }

    /// <summary>Nothing that starts before this time is still to come.</summary>
    public void Advance(TimeSpan now)
    {
        if (_question is { Deadline: TimeSpan deadline } && now >= deadline)
        {
            Recognition subject = _question.Subject ?? new("", Interpretation.None, default, default, confidenceQ15: 0);
            _question = null;
            deliver(subject with { Kind = EventKind.Unanswered, Start = deadline, End = deadline });
        }
    }

    /// <summary>Starts a new stream.</summary>
    public void Reset() => _question = null;

    private static ReadOnlyDictionary<string, SlotValue> Merge(Recognition subject, Recognition answer)
    {
        Dictionary<string, SlotValue> values = new(answer.Values);
        foreach ((string name, SlotValue value) in subject.Values)
        {
            values.TryAdd(name, value);
        }

        return values.AsReadOnly();
    }

    private sealed record Question(string[]? Answers, TimeSpan Deadline, Recognition? Subject);
}
