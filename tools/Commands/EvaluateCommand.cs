using System.Collections.Immutable;
using System.CommandLine;
using System.Globalization;
using Earshot.Arithmetic;
using Earshot.CommandLine;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model evaluate</c>: word accuracy, and misses against false commands.</summary>
internal sealed class EvaluateCommand : Command
{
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

    private readonly Option<string[]> _others = OtherSpeech.CreateOption("Speech that should give no command");
    private readonly Option<int?> _nBest = OptionKinds.NBest();
    private readonly Option<int?> _seed =
        OptionKinds.Count("--seed", "Chooses the stretches of noise [default: 1]", 0, int.MaxValue);
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object" };
    private readonly Terminal _terminal;

    public EvaluateCommand(Terminal terminal)
        : base("evaluate", "Measure word accuracy, and misses against false commands at each threshold")
    {
        _terminal = terminal;
        Add(_model);
        Add(_manifest);
        Array.ForEach<Option>([_noise, _snrs, _others, _nBest, _seed, _json], Add);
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
        double[] snrs = [.. call.GetValue(_snrs) ?? DefaultSnrs];
        (int? nBest, int seed) = (call.GetValue(_nBest), call.GetValue(_seed) ?? 1);
        (Trial[] trials, Hearing[] hearings) = ProgressDisplay.Show(_terminal, progress =>
        {
            (Clip[] clips, Clip[] others) =
                Recordings.LoadClips([call.GetRequiredValue(_manifest)], call.GetValue(_others) ?? [], progress);
            WarnOfUnknownWords(clips, model);
            others = OtherSpeech.WithoutCommands(others, model.Words, _terminal);
            return (
                new Evaluator(model, nBest, seed).Run(clips, noises, snrs, progress),
                new ListeningEvaluator(model, nBest, seed).Run([.. clips, .. others], noises, snrs, progress));
        });

        EvaluationSummary accuracy = EvaluationSummary.Of(trials);
        ListeningSummary listening =
            ListeningSummary.Of(hearings, Math.Round((double)model.Rejection.ThresholdQ15 / Fixed.OneQ15, 3));
        if (call.GetValue(_json))
        {
            _terminal.Output.WriteJson(new { accuracy.Groups, accuracy.Confusions, Listening = listening });
        }
        else
        {
            _terminal.Output.WriteAccuracy(accuracy);
            _terminal.Output.WriteListening(listening);
        }
    }

    private void WarnOfUnknownWords(Clip[] clips, Model model)
    {
        if (clips.SelectMany(clip => clip.Row.Words).Except(model.Words).ToArray() is [_, ..] unknown)
        {
            string more = unknown.Length > 8 ? $" and {unknown.Length - 8} more" : "";
            _terminal.Report(
                $"warning: words that the model lacks count as errors: {string.Join(", ", unknown.Take(8))}{more}; "
                + "give speech that is no command with --other");
        }
    }
}
