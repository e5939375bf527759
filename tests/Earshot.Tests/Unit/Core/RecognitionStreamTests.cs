using Earshot.Endpointing;
using Earshot.Features;
using Earshot.WakeWord;

namespace Earshot.Tests.Unit.Core;

public class RecognitionStreamTests
{
    private static readonly RecognizerOptions Waking =
        new() { WakePhrase = "left", WakeDuration = TimeSpan.FromSeconds(2) };

    [Fact]
    public void Events_of_every_kind_wait_in_order_until_they_are_polled_and_outlast_their_stream()
    {
        var stream = new RecognitionStream(Model.BuiltIn, Waking);
        Assert.False(stream.TryPoll(out _));

        stream.Accept(Inputs.Drive.AsSpan(..(7 * Recognizer.SampleRate)));
        stream.Finish();

        Assert.Equal(
            [
                (EventKind.Asleep, "go"), (EventKind.Wake, "left"), (EventKind.Command, "right"),
                (EventKind.Timeout, "left"), (EventKind.Asleep, "up"),
            ],
            stream.PollAll().Select(heard => (heard.Kind, heard.Text)));
        Assert.False(stream.TryPoll(out _));
    }

    [Fact]
    public void How_often_it_is_polled_changes_no_event()
    {
        RecognitionStream once = new(Model.BuiltIn, Waking), often = new(Model.BuiltIn, Waking);
        List<Recognition> events = [];

        once.Accept(Inputs.Drive);
        foreach (short[] chunk in Inputs.Drive.Chunk(Frames.Hop))
        {
            often.Accept(chunk);
            events.AddRange(often.PollAll());
        }

        Assert.Equal(once.PollAll().Select(heard => (heard, heard.Kind)), events.Select(heard => (heard, heard.Kind)));
    }

    [Fact]
    public void Each_result_names_the_frames_of_its_utterance_and_the_end_of_the_one_before()
    {
        List<UtteranceSpan> spans = [];
        var stream = new RecognitionStream(Inputs.Gaussians, probes: new()
        {
            Utterance = own => spans.Add(
                new(own.PositionOf(0), own.PositionOf(own.FrameCount - 1), spans.LastOrDefault().LastFrame)),
        });

        stream.Accept(Inputs.Drive);

        Assert.Equal(Inputs.DriveWords.Length, spans.Count);
        Assert.Equal(spans, stream.PollAll().Select(heard => heard.Utterance));
    }
}
