using System.Collections.Immutable;
using System.CommandLine;
using System.Globalization;
using Earshot.CommandLine;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model evaluate</c>: word accuracy by noise and SNR, with compensation on and off.</summary>
internal sealed class EvaluateCommand : Command
{
    private const int ConfusionsShown = 12;
    private const double LargestSnr = 100;

    private static readonly ImmutableArray<double> DefaultSnrs = [20, 10, 0];

    private readonly Argument<string> _model = new("MODEL") { Description = "An .earshot model" };

    private readonly Argument<string> _manifest = new("MANIFEST")
    {
        Description = "A table with the columns path and text, or a folder of WORD/*.wav",
    };

    private readonly Option<string> _noise =
        OptionKinds.Location("--noise", "FOLDER", "Also test in each WAV file of noise here");

    private readonly Option<ImmutableArray<double>?> _snrs = OptionKinds.Parsed(
        "--snr",
        "DB,DB…",
        $"Signal-to-noise ratios for --noise, within 300-3400 Hz [default: {string.Join(',', DefaultSnrs)}]",
        $"decibels from -{LargestSnr} to {LargestSnr} with commas between them",
        ParseSnrs);

    private readonly Option<int?> _nBest = OptionKinds.NBest();
    private readonly Option<int?> _seed =
        OptionKinds.Count("--seed", "Chooses the stretches of noise [default: 1]", 0, int.MaxValue);
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object" };
    private readonly Terminal _terminal;

    public EvaluateCommand(Terminal terminal)
        : base("evaluate", "Measure word accuracy, with compensation on and off")
    {
        _terminal = terminal;
        Add(_model);
        Add(_manifest);
        Array.ForEach<Option>([_noise, _snrs, _nBest, _seed, _json], Add);
        Validators.Add(result =>
        {
            if (result.GetResult(_snrs) is not null && result.GetResult(_noise) is null)
            {
                result.AddError("--snr needs --noise");
            }
        });
        SetAction(Run);
    }

    private static ImmutableArray<double>? ParseSnrs(string text)
    {
        double[] snrs = Array.ConvertAll(
            text.Split(','),
            part => double.TryParse(part, CultureInfo.InvariantCulture, out double snr) ? snr : double.NaN);
        return snrs.All(snr => Math.Abs(snr) <= LargestSnr) ? [.. snrs.Distinct()] : null;
    }

    private void Run(ParseResult call)
    {
        string modelPath = call.GetRequiredValue(_model);
        Model model = InputException.Guard(modelPath, () => Model.Load(modelPath));
        Sound[] noises = Recordings.LoadSounds(call.GetValue(_noise));
        var evaluator = new Evaluator(model, call.GetValue(_nBest), call.GetValue(_seed) ?? 1);
        (Clip[] clips, Trial[] trials) = ProgressDisplay.Show(_terminal, progress =>
        {
            Clip[] loaded = Recordings.LoadClips([call.GetRequiredValue(_manifest)], progress);
            return (loaded, evaluator.Run(loaded, noises, [.. call.GetValue(_snrs) ?? DefaultSnrs], progress));
        });

        if (clips.SelectMany(clip => clip.Row.Words).Except(model.Words).ToArray() is [_, ..] unknown)
        {
            string more = unknown.Length > 8 ? $" and {unknown.Length - 8} more" : "";
            _terminal.Report(
                $"warning: words that the model lacks count as errors: {string.Join(", ", unknown.Take(8))}{more}");
        }

        EvaluationSummary summary = EvaluationSummary.Of(trials);
        if (call.GetValue(_json))
        {
            _terminal.Output.WriteJson(summary);
        }
        else
        {
            Print(summary);
        }
    }

    private void Print(EvaluationSummary summary)
    {
        _terminal.Output.WriteTable(1,
        [
            ["word accuracy, %", "words", "compensated", "uncompensated"],
            .. summary.Groups.Select(group => new[]
            {
                group.Labels.Count == 0
                    ? "all"
                    : string.Join(", ", group.Labels.Select(label => $"{label.Key} {label.Value}")),
                $"{group.Words}", $"{group.Accuracy:F2}", $"{group.Uncompensated:F2}",
            }),
        ]);
        if (summary.Confusions.Length > 0)
        {
            static string Shown(string word) => word.Length > 0 ? word : "(nothing)";
            _terminal.Output.WriteLine();
            _terminal.Output.WriteTable(2,
            [
                ["said", "heard", "compensated", "uncompensated"],
                .. summary.Confusions.Take(ConfusionsShown)
                    .Select(row => new[] { Shown(row.Said), Shown(row.Heard), $"{row.Count}", $"{row.Uncompensated}" }),
            ]);
        }
    }
}
