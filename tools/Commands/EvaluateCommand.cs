using System.Collections.Immutable;
using System.CommandLine;
using System.Globalization;
using Earshot.CommandLine;
using Earshot.Text;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;
using Earshot.Tools.Pictures;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model evaluate</c>: words, intents and slots, and misses against false commands.</summary>
internal sealed class EvaluateCommand : CommandWithExamples
{
    private const double LargestSnr = 100;
    private const int ConfusionsShown = 12;
    private const int UnknownWordsShown = 8;
    private const int DefaultSeed = 1;

    private static readonly ImmutableArray<double> DefaultSnrs = [20, 10, 0];

    private readonly Argument<string> _model = new("MODEL") { Description = "An .earshot model" };

    private readonly Argument<string> _manifest = new("MANIFEST")
    {
        Description = "A table with the columns path and text, and perhaps intent and slots; or a folder of WORD/*.wav",
    };

    private readonly Option<string> _noise =
        OptionKinds.Location("--noise", "FOLDER", "Also test in each WAV file of noise here");

    private readonly Option<ImmutableArray<TestNoise>?> _synthetic = OptionKinds.Parsed(
        "--synthetic",
        "NAME,NAME…",
        "Also test in white noise: white is steady; the others swing by 10 dB to either side of the SNR",
        "white, sweep, chirp or rectangular, or several with commas",
        ParseSynthetic);

    private readonly Option<ImmutableArray<double>?> _snrs = OptionKinds.Parsed(
        "--snr",
        "DB,DB…",
        $"Signal-to-noise ratios for the noises, within 300-3400 Hz [default: {string.Join(',', DefaultSnrs)}]",
        $"decibels from -{LargestSnr} to {LargestSnr} with commas between them",
        ParseSnrs);

    private readonly Option<string[]> _others = OtherSpeech.CreateOption("Speech that should give no command");
    private readonly Option<int?> _seed =
        OptionKinds.Count("--seed", $"Chooses the stretches of noise [default: {DefaultSeed}]", 0, int.MaxValue);
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object" };
    private readonly Option<string> _report =
        OptionKinds.Location("--report", "FILE", "Also write one HTML page, with charts");

    private readonly SecondSoundOptions _seconds;
    private readonly HearingArguments _hearing;
    private readonly MethodArguments _methods;
    private readonly Terminal _terminal;

    public EvaluateCommand(Terminal terminal)
        : base(
            "evaluate",
            "Measure words, intents and slots, and misses against false commands at each threshold",
            "mine.earshot test.tsv --noise noises --snr 20,10,0 --report report.html")
    {
        _terminal = terminal;
        Add(_model);
        Add(_manifest);
        Array.ForEach<Option>([_noise, _synthetic, _snrs], Add);
        _seconds = new SecondSoundOptions(this);
        Array.ForEach<Option>([_others, _seed, _json, _report], Add);
        _hearing = new HearingArguments(this);
        _methods = new MethodArguments(this, takesLists: true);
        Validators.Add(result =>
        {
            bool hasNoise = (result.GetResult(_noise) ?? result.GetResult(_synthetic)) is not null;
            if (result.GetResult(_snrs) is not null && !hasNoise)
            {
                result.AddError("--snr needs --noise or --synthetic");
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

    private static ImmutableArray<TestNoise>? ParseSynthetic(string text)
    {
        string[] names = text.Split(',');
        ImmutableArray<TestNoise> noises = [.. TestNoise.Synthetic.Where(noise => names.Contains(noise.Name))];
        return noises.Length == names.Distinct().Count() ? noises : null;
    }

    /// <summary>The first method is also tried with no compensation, unless one is already.</summary>
    private static Method[] WithBaseline(Method[] methods) =>
        methods.Any(method => method.Compensation == CompensationMethod.None)
            ? methods
            : [.. methods, methods[0] with { Compensation = CompensationMethod.None }];

    private void Run(ParseResult call)
    {
        (string modelPath, string manifest) = (call.GetRequiredValue(_model), call.GetRequiredValue(_manifest));
        OutputFile? report = call.GetValue(_report) is string path ? new OutputFile(path, modelPath) : null;
        Model model = InputException.Guard(modelPath, () => Model.Load(modelPath));
        (EvaluationSummary accuracy, Hearing[] hearings) = Evaluate(call, model, report);
        var listening = ListeningSummary.Of(hearings, ModelFacts.ThresholdOf(model));
        var understanding = UnderstandingSummary.Of(hearings, listening.ModelThreshold);

        // The page comes first, because an output that is closed ends the program.
        if (report is not null)
        {
            Canvas.ChooseFont(_terminal);
            string clips = Path.GetFileName(Path.TrimEndingDirectorySeparator(manifest));
            report.Write(
                EvaluationPage.Write($"{Path.GetFileName(modelPath)} on {clips}", accuracy, listening, understanding));
        }

        if (call.GetValue(_json))
        {
            _terminal.Output.WriteJson(
                new { accuracy.Groups, accuracy.Confusions, Listening = listening, Understanding = understanding });
        }
        else
        {
            Print(accuracy, listening, understanding);
        }
    }

    private (EvaluationSummary, Hearing[]) Evaluate(ParseResult call, Model model, OutputFile? report)
    {
        Method[] methods = WithBaseline([.. _methods.Read(call, model)]);
        double[] snrs = [.. call.GetValue(_snrs) ?? DefaultSnrs];
        int seed = call.GetValue(_seed) ?? DefaultSeed;
        RecognizerOptions listening =
            methods[0].Into(new() { Threshold = 0, Spot = _hearing.Spot(call, model), Pause = _hearing.Pause(call) });
        (Trial[] trials, Hearing[] hearings) = ProgressDisplay.Show(_terminal, progress =>
        {
            var intake = new Intake(progress, _terminal.Warn, model);
            Clip[] clips = intake.Clips([call.GetRequiredValue(_manifest)], needed: RequiredLabels.WordsOrMeaning);
            Annotation?[] annotations =
                Array.ConvertAll(clips, clip => intake.Try(() => Annotation.Of(clip.Row, model)));
            Clip[] others = intake.Others(call.GetValue(_others) ?? []);
            Sound[] sounds = intake.Sounds(call.GetValue(_noise));
            SecondSound[] seconds = _seconds.Read(call, intake, model);
            IReadOnlyList<string> inputs = intake.Finish();
            report?.Spare(inputs);
            Condition?[] conditions =
                Condition.All(WithSynthetic(call, Array.ConvertAll(sounds, TestNoise.Of)), snrs, seconds);
            WarnOfUnknownWords(clips, model);
            others = OtherSpeech.WithoutCommands(others, model.Words, _terminal);
            return (
                new Evaluator(model, methods, seed).Run(
                    [.. clips.Where(clip => clip.Row.Words is not [])], conditions, progress),
                new ListeningEvaluator(model, listening, seed).Run(
                    [.. clips, .. others], annotations, conditions, progress));
        });
        return (EvaluationSummary.Of(trials, methods), hearings);
    }

    private TestNoise[] WithSynthetic(ParseResult call, TestNoise[] recorded)
    {
        ImmutableArray<TestNoise> synthetic = call.GetValue(_synthetic) ?? [];
        return synthetic.FirstOrDefault(made => recorded.Any(noise => noise.Name == made.Name)) is TestNoise twin
            ? throw new InputException($"--synthetic {twin.Name}: a file of --noise has that name too; rename it")
            : [.. recorded, .. synthetic];
    }

    private void Print(EvaluationSummary accuracy, ListeningSummary listening, UnderstandingSummary? understanding)
    {
        Table?[] tables =
        [
            understanding is null ? null : EvaluationTables.Understanding(understanding),
            understanding is null ? null : EvaluationTables.Slots(understanding),
            accuracy.Groups is [] ? null : EvaluationTables.Accuracy(accuracy),
            EvaluationTables.NoiseErrors(accuracy),
            EvaluationTables.Confusions(accuracy, ConfusionsShown),
            EvaluationTables.Thresholds(listening),
            EvaluationTables.Calibration(listening),
        ];
        foreach ((int i, Table table) in tables.OfType<Table>().Index())
        {
            _terminal.Output.Write(i > 0 ? "\n" : "");
            _terminal.Output.WriteTable(table.TextColumns, table.Rows);
        }

        if (listening.Delay is Delay delay)
        {
            _terminal.Output.WriteLine(
                $"\ndelay after the word's end: median {delay.Median:F2} s, 95th percentile {delay.Percentile95:F2} s");
        }
    }

    private void WarnOfUnknownWords(Clip[] clips, Model model)
    {
        if (clips.SelectMany(clip => clip.Row.Words).Except(model.Words).ToArray() is [_, ..] unknown)
        {
            string more = unknown.Length > UnknownWordsShown ? $" and {unknown.Length - UnknownWordsShown} more" : "";
            string shown = string.Join(", ", unknown.Take(UnknownWordsShown));
            _terminal.Warn(
                $"words that the model lacks count as errors: {shown}{more}; "
                + "give speech that is no command with --other");
        }
    }
}
