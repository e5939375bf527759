using Earshot.Tools.Pictures;
using SkiaSharp;

namespace Earshot.Tests.Unit.Tools.Commands;

public sealed class ExplainCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_explanation_holds_what_the_recognizer_heard_and_did()
    {
        var explanation = new Explanation(Inputs.Gaussians, new RecognizerOptions(), Inputs.Drive);
        static double Level(Spectrogram bands, int frame) =>
            Enumerable.Range(2, 15).Average(band => bands.DecibelsOf(band, frame, 10));

        // "Right" is loudest at 4.5 s. The noise is alone at 4.2 s, in its utterance, and at 5.3 s, outside it.
        Assert.Equal(Stages.Recognize(Inputs.Drive, model: Inputs.Gaussians), explanation.Events);
        Assert.Equal(Level(explanation.Heard, 420), Level(explanation.Noise, 450), tolerance: 2);
        Assert.Equal(Level(explanation.Heard, 450), Level(explanation.Compensated, 450), tolerance: 3);
        Assert.Equal(Level(explanation.Heard, 420) - 15, Level(explanation.Compensated, 420), tolerance: 2);
        Assert.Equal(Level(explanation.Heard, 530), Level(explanation.Noise, 530), tolerance: 2);
        Assert.Equal(double.NaN, Level(explanation.Compensated, 530));
    }

    [Theory]
    [InlineData("", 8, 0, 8)]
    [InlineData("--threshold 1", 0, 8, 0)]
    [InlineData("--from 4 --to 7 --tracker em", 2, 0, 2)]
    [InlineData("--wake stop", 1, 7, 1)]
    public void Each_accepted_result_gets_a_blue_bar(string options, int accepted, int rejected, int barCount)
    {
        Call call = Explain(Inputs.DrivePath, options).Succeeded();
        using SKBitmap picture = SKBitmap.Decode(_scratch["out.png"]);
        bool[] isBlue = [.. Enumerable.Range(0, picture.Width).Select(x => picture.GetPixel(x, picture.Height * 9 / 10))
            .Select(pixel => pixel.Blue > pixel.Red + 60 && pixel.Green > 100)];

        Assert.EndsWith($": {accepted} accepted, {rejected} rejected\n", call.Output, StringComparison.Ordinal);
        Assert.Equal(barCount, isBlue.Zip(isBlue[1..]).Count(pair => pair is (false, true)));
    }

    [Fact]
    public void With_an_echo_channel_it_holds_the_microphone_the_reference_and_what_is_left()
    {
        var explanation = new Explanation(
            Model.BuiltIn, new RecognizerOptions { ReferenceChannels = 1 }, LoudDrive.Microphone, LoudDrive.Played);
        var plain = new Explanation(Model.BuiltIn, new RecognizerOptions(), LoudDrive.Played);
        Call call = Explain(_scratch.Write("loud.wav", LoudDrive.File()), "--echo-channel 2").Succeeded();
        using SKBitmap picture = SKBitmap.Decode(_scratch["out.png"]);

        // Nobody speaks at 7.3 s.
        Assert.Equal(plain.Heard.DecibelsOf(12, 730, 10), explanation.Reference!.DecibelsOf(12, 730, 10));
        Assert.InRange(
            explanation.Microphone!.DecibelsOf(12, 730, 10) - explanation.Heard.DecibelsOf(12, 730, 10), 15, 40);
        Assert.Equal(Inputs.DriveWords, explanation.Events.Where(Explanation.IsAccepted).Texts());
        Assert.Equal(100 + 6 * 180, picture.Height);
        Assert.Empty(call.Error);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(16000)]
    public void Silence_of_any_length_is_drawn(int length) =>
        Assert.Matches(": 0 accepted", Explain(_scratch.Write("quiet.wav", new short[length]), "").Succeeded().Output);

    [Fact]
    public void Bad_input_is_refused_and_leaves_no_file()
    {
        Explain(_scratch["none.wav"], "").Refused(1, "none.wav", "no such file");
        Explain(_scratch.Write("text.wav", "hello"), "").Refused(1, "text.wav");
        Explain(_scratch.Write("empty.wav", Array.Empty<short>()), "").Refused(1, "empty.wav");
        Explain(Inputs.DrivePath, "--from 20").Refused(1, "leave nothing of its 14 s");
        Explain(Inputs.DrivePath, "--wake hello").Refused(1, "no phrase \"hello\"");
        Call.Tool("explain", Inputs.ModelPath, Inputs.DrivePath).Refused(2, "--out");
        Assert.False(File.Exists(_scratch["out.png"]));
    }

    private Call Explain(string path, string options) => Call.Tool(
    [
        "explain", Inputs.ModelPath, path, "--out", _scratch["out.png"],
        .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
    ]);
}
