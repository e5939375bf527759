using Earshot.Tools.Adaptation;
using Earshot.Tools.Adaptation.Segments;

namespace Earshot.Tools.Commands;

/// <summary>One method's score on the held-out utterances, in percent of their words.</summary>
internal sealed record MethodTrial(
    string Method, double ErrorsBefore, double ErrorsAfter, double RiskBefore, double RiskAfter);

/// <summary>What <c>adapt</c> prints.</summary>
/// <param name="Utterances">Those that were of use.</param>
/// <param name="Seconds">Of their words, without the pauses.</param>
/// <param name="Transcribed">Those whose text was given.</param>
/// <param name="Paired">Those with a close recording.</param>
/// <param name="TrialWords">The words that each method was tried on, with those of variations.</param>
/// <param name="Trials">None if the method was named.</param>
/// <param name="Method">The one that was written; null if none helps.</param>
internal sealed record AdaptationReport(
    int Utterances,
    double Seconds,
    int Transcribed,
    int Paired,
    int TrialWords,
    MethodTrial[] Trials,
    string? Method)
{
    public static AdaptationReport Of(Segment[] segments, CrossValidation? validation, string? method) => new(
        segments.Length,
        Math.Round(segments.Sum(segment => segment.SpokenSeconds), 1),
        segments.Count(segment => segment is { HasWords: true, IsGuessed: false }),
        segments.Count(segment => segment.Close is not null),
        validation?.WordCount ?? 0,
        [
            .. from after in validation?.After ?? []
               select new MethodTrial(
                   after.Method.Name,
                   Math.Round(validation!.Before.Errors, 2),
                   Math.Round(after.Score.Errors, 2),
                   Math.Round(validation.Before.Risk, 2),
                   Math.Round(after.Score.Risk, 2)),
        ],
        method);

    public void Print(TextWriter output, string path)
    {
        output.WriteLine(
            $"{Utterances} utterances with {Seconds:F0} s of words: {Transcribed} transcribed, {Paired} paired");
        if (Trials.Length > 0)
        {
            output.WriteLine($"\nWith each half set aside in turn, in % of {TrialWords} words, variations included:");
            output.WriteTable(
                1,
                [
                    ["method", "errors before", "after", "risk before", "after"],
                    .. Trials.Select(trial => (string[])
                    [
                        trial.Method,
                        $"{trial.ErrorsBefore:F1}",
                        $"{trial.ErrorsAfter:F1}",
                        $"{trial.RiskBefore:F1}",
                        $"{trial.RiskAfter:F1}",
                    ]),
                ]);
            output.WriteLine();
        }

        if (Method is not null)
        {
            output.WriteLine($"{path}: adapted by {Method}");
        }
    }
}
