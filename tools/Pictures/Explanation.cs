using Earshot.Confidence.Words;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.WakeWord;

namespace Earshot.Tools.Pictures;

/// <summary>A trace of the device's recognizer on a recording, stage by stage.</summary>
internal sealed class Explanation
{
    public Explanation(Model model, RecognizerOptions options, short[] samples)
    {
        Seconds = (double)samples.Length / Frames.SampleRate;
        Threshold = (double)(options.ThresholdQ15 ?? model.Confidence.ThresholdQ15) / Fixed.OneQ15;

        long position = -NoisyFrameStream.MarginFrames;
        NoisyFrameStream stream = model.FrontEnd.CreateStream(frame =>
        {
            Heard.Set(position, frame.BandsQ8);
            Noise.Set(position++, frame.NoiseMeanQ8);
        });
        stream.Accept(samples);
        stream.Finish();

        var recognizer = new RecognitionStream(
            model, options, new DecoderProbes { Frame = Add, Candidate = Add, Phrase = Phrases.Add });
        recognizer.Accept(samples);
        recognizer.Finish();
        while (recognizer.TryPoll(out Recognition? heard))
        {
            Events.Add(heard);
        }

        Words = model.Words;
    }

    public double Seconds { get; }

    public double Threshold { get; }

    public Spectrogram Heard { get; } = new();

    /// <summary>The tracker's estimate within an utterance, and the stream's running one elsewhere.</summary>
    public Spectrogram Noise { get; } = new();

    /// <summary>
    /// What was scored, at the level of the recording. It is blank where the VAD found nothing.
    /// </summary>
    public Spectrogram Compensated { get; } = new();

    public List<Recognition> Events { get; } = [];

    /// <summary>What the decoder delivered, with each word's own confidence.</summary>
    public List<DecodedPhrase> Phrases { get; } = [];

    /// <summary>
    /// Each phrase that the first pass put to the verifier, in frames, and its probability as a command.
    /// </summary>
    public List<(long First, long End, double Probability)> Candidates { get; } = [];

    public IReadOnlyList<string> Words { get; }

    public static bool IsAccepted(Recognition heard) => heard.Kind is EventKind.Command or EventKind.Wake;

    /// <summary>The results that reach into a stretch of the recording.</summary>
    public Recognition[] Between(double fromSeconds, double toSeconds) =>
    [
        .. Events.Where(heard => heard.Kind != EventKind.Timeout)
            .Where(heard => heard.End.TotalSeconds >= fromSeconds && heard.Start.TotalSeconds <= toSeconds),
    ];

    private void Add(Candidate candidate) => Candidates.Add(
        (candidate.Spans[0].FirstFrame, candidate.Spans[^1].EndFrame, (double)candidate.PhraseQ15 / Fixed.OneQ15));

    private void Add(long position, NoisyFrame frame, FeatureFrame features)
    {
        Span<short> bandsQ8 = stackalloc short[Frames.BandStride];
        features.CompensatedBandsQ8.CopyTo(bandsQ8);
        foreach (ref short bandQ8 in bandsQ8[..Frames.BandCount])
        {
            bandQ8 = (short)(bandQ8 + features.LevelQ8);
        }

        Compensated.Set(position, bandsQ8);
        Noise.Set(position, frame.NoiseMeanQ8);
    }
}
