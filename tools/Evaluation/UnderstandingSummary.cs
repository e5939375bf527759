namespace Earshot.Tools.Evaluation;

/// <summary>How well some commands were understood, in percent.</summary>
/// <param name="Condition">"all", or a noise and its SNR.</param>
/// <param name="Right">Commands heard once, with the intent and every slot right.</param>
/// <param name="Intent">Commands heard once, with the right intent.</param>
/// <param name="Slots">Slots right, of those that should be filled or were; null if there are none.</param>
/// <param name="Missed">Commands that gave nothing.</param>
internal sealed record UnderstandingResult(
    string Condition, int Commands, double Right, double Intent, double? Slots, double Missed);

/// <summary>
/// How often a slot should have been filled or was, and the percentage of those times that it was right.
/// </summary>
internal sealed record SlotResult(string Name, int Count, double Right);

/// <summary>Intent and slot accuracy of a model that is left listening, at its own threshold.</summary>
internal sealed record UnderstandingSummary(UnderstandingResult[] Conditions, SlotResult[] Slots)
{
    /// <summary>Null if no recording has an <see cref="Annotation"/>.</summary>
    public static UnderstandingSummary? Of(Hearing[] hearings, double threshold)
    {
        Outcome[] outcomes =
        [
            .. from hearing in hearings
               where hearing.Annotation is not null
               let accepted = Array.FindAll(hearing.Reports, report => report.Confidence >= threshold)
               select new Outcome(
                   hearing.Condition,
                   hearing.Annotation!,
                   accepted is [Report only] ? only.Heard : null,
                   accepted is []),
        ];
        IGrouping<string, Outcome>[] conditions = [.. outcomes.GroupBy(outcome => outcome.Condition)];
        return outcomes is [] ? null : new UnderstandingSummary(
            [
                Summarize("all", outcomes),
                .. conditions.Where(_ => conditions.Length > 1).Select(own => Summarize(own.Key, [.. own])),
            ],
            [
                .. from slot in outcomes.SelectMany(outcome => outcome.Slots)
                   group slot.IsRight by slot.Name into own
                   orderby own.Key
                   select new SlotResult(own.Key, own.Count(), Percent(own)),
            ]);
    }

    private static UnderstandingResult Summarize(string condition, Outcome[] outcomes) => new(
        condition,
        outcomes.Length,
        Percent(outcomes.Select(outcome => outcome.Reference.Matches(outcome.Heard))),
        Percent(outcomes.Select(outcome => outcome.Reference.HasIntentOf(outcome.Heard))),
        outcomes.SelectMany(outcome => outcome.Slots).Select(slot => slot.IsRight).ToArray() is [_, ..] slots
            ? Percent(slots)
            : null,
        Percent(outcomes.Select(outcome => outcome.IsMissed)));

    private static double Percent(IEnumerable<bool> flags) => Math.Round(flags.Average(flag => flag ? 100.0 : 0), 2);

    /// <param name="Heard">Null unless there was exactly one result.</param>
    private sealed record Outcome(string Condition, Annotation Reference, Recognition? Heard, bool IsMissed)
    {
        public IEnumerable<(string Name, bool IsRight)> Slots => Reference.Judge(Heard);
    }
}
