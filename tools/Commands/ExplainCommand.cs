using System.CommandLine;
using Earshot.Audio;
using Earshot.CommandLine;
using Earshot.Text;
using Earshot.Tools.Corpus;
using Earshot.Tools.Pictures;
using Earshot.WakeWord;

namespace Earshot.Tools.Commands;

/// <summary><c>earshot-model explain</c>: a picture of why a command was heard, or was not.</summary>
internal sealed class ExplainCommand : CommandWithExamples
{
    private const double LongestSeconds = 24 * 60 * 60;

    private readonly Argument<string> _model = new("MODEL") { Description = "An .earshot model" };
    private readonly Argument<string> _recording = new("FILE") { Description = "A WAV file" };

    private readonly Option<string> _out =
        OptionKinds.Location("--out", "FILE", "The PNG file to write", required: true);

    private readonly Option<double?> _from =
        OptionKinds.Number("--from", "Draw from this second on; all is heard [default: 0]", 0, LongestSeconds, "S");

    private readonly Option<double?> _to =
        OptionKinds.Number("--to", "Draw up to this second [default: the end]", 0, LongestSeconds, "S");

    private readonly Option<bool> _single =
        new("--single") { Description = "The file is one utterance: no endpointing" };

    private readonly Option<double?> _threshold =
        OptionKinds.Fraction("--threshold", "The lowest confidence accepted [default: the model's]");

    private readonly Option<string> _wake =
        new("--wake") { HelpName = "PHRASE", Description = "Accept commands only for a while after this phrase" };

    private readonly Option<ReferenceChannels?> _echoChannel = EchoChannelOption.Create();
    private readonly HearingArguments _hearing;
    private readonly MethodArguments _method;
    private readonly Terminal _terminal;

    public ExplainCommand(Terminal terminal)
        : base(
            "explain",
            "Draw a recording's bands, its noise, its compensated bands and the words found",
            "car.earshot missed.wav --out missed.png")
    {
        _terminal = terminal;
        Add(_model);
        Add(_recording);
        Array.ForEach<Option>([_out, _from, _to, _single, _threshold, _wake, _echoChannel], Add);
        _hearing = new HearingArguments(this);
        _method = new MethodArguments(this);
        _out.Validators.Add(result =>
        {
            if (result.Tokens is [.., var name]
                && Path.GetExtension(name.Value).ToLowerInvariant() is not ("" or ".png"))
            {
                result.AddError("the picture is a PNG file, so --out must end in .png");
            }
        });
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        (string modelPath, string path) = (call.GetRequiredValue(_model), call.GetRequiredValue(_recording));
        string picturePath = call.GetRequiredValue(_out);
        var picture = new OutputFile(picturePath, modelPath, path);
        Model model = InputException.Guard(modelPath, () => Model.Load(modelPath));
        Method method = _method.Read(call, model)[0];
        string? wake = call.GetValue(_wake) is string typed ? Spoken.AsHeardBy(model, typed) : null;
        if (wake is not null && WakePhrase.Find(model.Grammar, wake) is null)
        {
            throw new InputException($"--wake: the model has no phrase \"{wake}\" to wake on; give one of its phrases");
        }

        var channels = new ChannelChoice(Reference: call.GetValue(_echoChannel));
        (short[] samples, short[] reference, string? missing) =
            InputException.Guard(path, () => Recordings.Load(path, channels));
        double seconds = (double)samples.Length / Recognizer.SampleRate;
        (double from, double to) = (call.GetValue(_from) ?? 0, Math.Min(call.GetValue(_to) ?? LongestSeconds, seconds));
        if (from >= to)
        {
            throw new InputException($"{Printable.Of(path)}: " + (seconds == 0
                ? "it holds no samples; record it again"
                : $"--from and --to leave nothing of its {seconds:0.##} s to draw"));
        }

        RecognizerOptions options = method.Into(new()
        {
            SingleUtterance = call.GetValue(_single),
            ReferenceChannels = channels.Reference?.Count ?? 0,
            Threshold = call.GetValue(_threshold),
            WakePhrase = wake,
            Spot = _hearing.Spot(call, model),
            Pause = _hearing.Pause(call),
        });
        var explanation = new Explanation(model, options, samples, reference);
        new ReferenceWatch(warning => _terminal.Report($"{Printable.Of(path)}: warning: {warning}"))
            .Observe(explanation.ReferenceFault, missing);
        Canvas.ChooseFont(_terminal);
        string title = $"{Path.GetFileName(path)}, heard by {Path.GetFileName(modelPath)} with {method.Name}";
        using var drawing = new ExplanationPicture(explanation, from, to);
        picture.Write(drawing.ToPng(title));
        Recognition[] shown = explanation.Between(from, to);
        int accepted = shown.Count(Explanation.IsAccepted);
        int own = explanation.OwnPhrasesBetween(from, to).Count();
        _terminal.Output.WriteLine($"{picturePath}: {accepted} accepted, {shown.Length - accepted} rejected"
            + (own > 0 ? $", {own} the device's own" : ""));
    }
}
