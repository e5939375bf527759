using System.Runtime.CompilerServices;
using Earshot.Decoding;
using Earshot.Endpointing;

namespace Earshot.Tests.Unit.Core.Endpointing;

public class EndpointerTests
{
    private const int Rate = Signals.Rate;

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void An_utterance_ends_a_pause_after_its_loud_part_even_if_softer_sound_goes_on(double softer)
    {
        short[] noise = Signals.Noise(4 * Rate, 1, seed: 1);
        short[] samples = Signals.Make(noise.Length, i =>
            noise[i] * ((i * 100 / Rate) switch { >= 200 and < 230 => 3000, >= 150 and < 300 => 5 + softer, _ => 5 }));

        (long first, long last) = Utterances(samples)[0];

        // The frames that overlap the burst start two before it.
        Assert.InRange(first, 198 - 42, 198 - 35);
        Assert.InRange(last, 229 + 20, 229 + 22);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.7)]
    public void The_echo_of_a_sound_is_no_utterance_of_its_own(double secondsToFall60Decibels)
    {
        short[] noise = Signals.Noise(4 * Rate, 1, seed: 1);
        double EchoAt(double t) => t < 0 ? 0 : Math.Pow(1000, -Math.Max(t - 0.2, 0) / secondsToFall60Decibels);

        Assert.Single(Utterances(Signals.Make(noise.Length, i => noise[i] * (1 + 5000 * EchoAt(i / 16000.0 - 1)))));
    }

    [Fact]
    public void A_word_30_dB_softer_than_a_bang_is_heard_700_ms_after_it()
    {
        short[] word = Inputs.DriveWord(1).AtFullScale().Scaled(0.03);
        short[] samples = [.. word[..8000], .. word];
        Signals.Noise(Rate / 10, 10000, seed: 1).CopyTo(samples, 7000);

        Assert.Equal(["left"], Stages.Recognize(samples, model: Inputs.Gaussians).Texts());
        Assert.Equal(["left"], Stages.Recognize(samples).Texts());
    }

    [Fact]
    public void The_recognizer_is_hearing_from_the_start_of_a_word_to_its_result()
    {
        var recognizer = new Recognizer(Model.BuiltIn);
        List<string> events = [];
        recognizer.Recognized += (_, heard) => events.Add(heard.Text);
        bool wasHearing = false;
        foreach (short[] block in Inputs.Drive[..(4 * Rate)].Chunk(Rate / 50))
        {
            recognizer.Accept(block);
            if (recognizer.IsHearing != wasHearing)
            {
                events.Add((wasHearing = recognizer.IsHearing) ? "on" : "off");
            }
        }

        Assert.Equal(["on", "go", "off", "on", "left", "off"], events);
    }

    [Fact]
    public void After_a_year_results_are_the_same_and_times_are_right()
    {
        var year = TimeSpan.FromDays(366);
        var recognizer = new RecognitionStream(Inputs.Gaussians);

        // The counts of frames and of samples are the only state that grows; a year of either is more than 2³¹.
        PositionOf((Endpointer)SegmenterOf((EndpointedDecoder)DecoderOf(recognizer))) += (long)year.TotalSeconds * 100;
        SampleCountOf(recognizer) += (long)year.TotalSeconds * Rate;
        recognizer.Accept(Inputs.Drive);

        Assert.Equal(
            Stages.Recognize(Inputs.Drive, model: Inputs.Gaussians)
                .Select(each => (each.Text, each.Start + year, each.Confidence)),
            recognizer.PollAll().Select(each => (each.Text, each.Start, each.Confidence)));
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_segmenter")]
    private static extern ref ISegmenter SegmenterOf(SegmentingDecoder decoder);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_decoder")]
    private static extern ref IPhraseDecoder DecoderOf(RecognitionStream recognizer);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_sampleCount")]
    private static extern ref long SampleCountOf(RecognitionStream recognizer);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_position")]
    private static extern ref long PositionOf(Endpointer endpointer);

    private static List<(long First, long Last)> Utterances(short[] samples)
    {
        List<(long, long)> spans = [];
        var endpointer = new Endpointer(
            Model.BuiltIn.Search.Endpoint,
            utterance => spans.Add((utterance.PositionOf(0), utterance.PositionOf(utterance.FrameCount - 1))));
        Model.BuiltIn.FrontEnd.CreateStream(endpointer.Add).Accept(samples);
        return spans;
    }
}
