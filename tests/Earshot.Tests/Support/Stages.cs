using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Support;

/// <summary>Runs the core's stages on whole signals.</summary>
internal static class Stages
{
    public static void NeedVectors() =>
        Assert.SkipUnless(Simd.IsSupported, "This processor has neither SSE4.1 nor NEON.");

    public static double[] FromQ8(ReadOnlySpan<short> bandsQ8) =>
        [.. bandsQ8[..Frames.BandCount].ToArray().Select(q => q / 256.0)];

    public static short[][] BandsQ8(short[] samples)
    {
        var analyzer = new LogMelAnalyzer(ModelTables.Mfcc, ModelTables.Math);
        return
        [
            .. Signals.FramesOf(samples).Select(frame =>
            {
                short[] bandsQ8 = new short[Frames.BandStride];
                analyzer.Analyze(frame, bandsQ8);
                return bandsQ8;
            }),
        ];
    }

    public static Utterance UtteranceOf(short[] samples)
    {
        var utterance = new Utterance();
        NoisyFrameStream stream =
            Model.BuiltIn.FrontEnd.CreateStream(frame => utterance.Add(frame, utterance.FrameCount));
        stream.Accept(samples);
        stream.Finish();
        return utterance;
    }

    public static List<Recognition> Recognize(short[] samples, RecognizerOptions? options = null, Model? model = null)
    {
        var recognizer = new Recognizer(model ?? Model.BuiltIn, options);
        var heard = new List<Recognition>();
        recognizer.Recognized += (_, recognition) => heard.Add(recognition);
        recognizer.Accept(samples);
        recognizer.Finish();
        return heard;
    }

    public static List<Recognition> PollAll(this RecognitionStream stream)
    {
        List<Recognition> events = [];
        while (stream.TryPoll(out Recognition? heard))
        {
            events.Add(heard);
        }

        return events;
    }

    public static string[] Texts(this IEnumerable<Recognition> heard) =>
        [.. heard.Select(recognition => recognition.Text)];
}
