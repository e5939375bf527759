using System.CommandLine;
using Earshot.CommandLine;
using Earshot.ModelFiles;
using Earshot.Text;
using Earshot.Tools.Adaptation;
using Earshot.Tools.Adaptation.Segments;
using Earshot.Tools.Corpus;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model adapt</c>: from a model and recordings of a new place to a model for that place.</summary>
internal sealed class AdaptCommand : CommandWithExamples
{
    /// <summary>With fewer, any method learns the utterances and not the place.</summary>
    private const int FewestUtterances = 4;

    /// <summary>Of words, without the pauses.</summary>
    private const double FewestSeconds = 3;

    private static readonly string[] MethodNames = Array.ConvertAll(AdaptationMethod.All, method => method.Name);

    private readonly Argument<string> _model = new("MODEL") { Description = "An .earshot model; it is not changed" };

    private readonly Argument<string[]> _recordings = OptionKinds.Paths(
        "RECORDINGS", "Manifests, folders or WAV files of any length; without text, the model's own results stand in");

    private readonly Option<string> _out = OptionKinds.Location("--out", "FILE", "The model to write", required: true);

    private readonly Option<int?> _method = OptionKinds.Parsed<int>(
        "--method",
        "NAME",
        $"{string.Join(", ", MethodNames)} [default: the best, on some recordings that are set aside]",
        $"{string.Join(", ", MethodNames[..^1])} or {MethodNames[^1]}",
        text => Array.IndexOf(MethodNames, text.ToLowerInvariant()) is >= 0 and int index ? index : null);

    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON object" };
    private readonly Terminal _terminal;

    public AdaptCommand(Terminal terminal)
        : base("adapt", "Adapt a model to a car, a microphone or a voice", "car.earshot my-car --out my-car.earshot")
    {
        _terminal = terminal;
        Add(_model);
        Add(_recordings);
        Array.ForEach<Option>([_out, _method, _json], Add);
        SetAction(Run);
    }

    private static bool IsEnough(IEnumerable<Segment> segments) =>
        segments.Count() >= FewestUtterances && segments.Sum(segment => segment.SpokenSeconds) >= FewestSeconds;

    private static void RequireEnough(Segment[] usable, bool lacksText)
    {
        if (!IsEnough(usable))
        {
            throw new InputException(
                $"too little speech, so nothing was written: {usable.Length} utterances with "
                + $"{usable.Sum(segment => segment.SpokenSeconds):F1} s of words, where {FewestUtterances} and "
                + $"{FewestSeconds} s are the least; record more of the model's commands"
                + (lacksText ? ", or give their text" : ""));
        }
    }

    private void Run(ParseResult call)
    {
        (string modelPath, string[] paths) = (call.GetRequiredValue(_model), call.GetRequiredValue(_recordings));
        string outPath = call.GetRequiredValue(_out);
        var file = new OutputFile(outPath, modelPath);
        Model model = InputException.Guard(modelPath, () => Model.Load(modelPath));
        AdaptationMethod? asked = call.GetValue(_method) is int index ? AdaptationMethod.All[index] : null;
        if (asked?.ObstacleIn(model) is string obstacle)
        {
            throw new InputException($"{modelPath}: {obstacle}");
        }

        AdaptationMethod[] tried =
            Array.FindAll(
                AdaptationMethod.All, method => method != AdaptationMethod.ByKl && method.ObstacleIn(model) is null);
        AdaptationReport report = ProgressDisplay.Show(_terminal, progress =>
        {
            var intake = new Intake(progress, _terminal.Warn, model);
            (Clip Far, Clip? Close)[] pairs = intake.Pairs(paths);
            file.Spare(intake.Finish());
            Segment[] segments = Plan(model, pairs, asked, progress);
            CrossValidation? validation = asked is not null ? null : new(
                model,
                segments,
                Array.FindAll(tried, method => IsEnough(segments.Where(method.Uses))),
                progress);
            AdaptationMethod? method = asked ?? validation!.Best;
            if (method is not null)
            {
                file.Write(ModelFile.Write(method.Learn(new Adapter(model, segments, progress))));
            }

            return AdaptationReport.Of(segments, validation, method?.Name);
        });

        if (call.GetValue(_json))
        {
            _terminal.Output.WriteJson(report);
        }
        else
        {
            report.Print(_terminal.Output, outPath);
        }

        if (report.Method is null)
        {
            throw new InputException("no method helps on the speech that was set aside, so nothing was written; "
                + "keep the model as it is, or record more");
        }
    }

    private Segment[] Plan(
        Model model, (Clip Far, Clip? Close)[] pairs, AdaptationMethod? asked, IProgressDisplay progress)
    {
        if (asked == AdaptationMethod.Paired && pairs.All(pair => pair.Close is null))
        {
            throw new InputException(
                $"{asked.Name} needs pairs; name the close recordings in the column {Column.Close}");
        }

        Segment[] segments = SegmentLabeller.Label(
            model,
            [.. pairs.Select(pair => (pair.Far, pair.Close?.Samples))],
            _terminal.Warn,
            progress);
        RequireEnough(
            [.. segments.Where(asked?.Uses ?? (segment => segment.HasWords))],
            lacksText: pairs.Any(pair => pair.Far.Row.Words.Length == 0));
        return segments;
    }
}
