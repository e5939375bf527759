using Earshot.Confidence.Words;
using Earshot.Decoding;
using Earshot.Enhancement;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.WakeWord;

namespace Earshot.Tools.Pictures;

/// <summary>A trace of the device's recognizer on a recording, stage by stage.</summary>
internal sealed class Explanation
{
    private readonly List<DecodedPhrase> _ownPhrases = [];

    /// <param name="reference">Interleaved frames, if the options have a reference.</param>
    public Explanation(Model model, RecognizerOptions options, short[] samples, short[]? reference = null)
    {
        Seconds = (double)samples.Length / Frames.SampleRate;
        Threshold = (double)(options.ThresholdQ15 ?? model.Confidence.ThresholdQ15) / Fixed.OneQ15;

        if (options.ReferenceChannels == 0)
        {
            NoisyFrameStream stream = Trace(model, Heard, Noise, residual: null);
            stream.Accept(samples);
            stream.Finish();
        }
        else
        {
            (Microphone, Reference) = (BandsOf(model, samples), BandsOf(model, ToMono(reference!, options)));
            TraceCancelled(model, options.ReferenceChannels, samples, reference!);
        }

        var recognizer = new RecognitionStream(
            model,
            options,
            new DecoderProbes { Frame = Add, Candidate = Add, Phrase = Phrases.Add, OwnPhrase = _ownPhrases.Add });
        recognizer.AcceptWithReference(samples, reference);
        ReferenceFault = recognizer.ReferenceFault;
        recognizer.Finish();
        while (recognizer.TryPoll(out Recognition? heard))
        {
            Events.Add(heard);
        }

        Words = model.Words;
    }

    public double Seconds { get; }

    public double Threshold { get; }

    public ReferenceFault ReferenceFault { get; }

    /// <summary>The echo canceller's two inputs; null without one.</summary>
    public Spectrogram? Microphone { get; }

    /// <inheritdoc cref="Microphone"/>
    public Spectrogram? Reference { get; }

    /// <summary>What the front end is given, which is what any echo canceller has left.</summary>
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

    /// <summary>The same for the phrases that were dropped as the device's own.</summary>
    public IEnumerable<(double Start, double End, string Text)> OwnPhrasesBetween(
        double fromSeconds, double toSeconds) =>
        from phrase in _ownPhrases
        let start = (double)phrase.Words[0].FirstFrame / Frames.PerSecond
        let end = (double)phrase.Words[^1].EndFrame / Frames.PerSecond
        where end >= fromSeconds && start <= toSeconds
        select (start, end, string.Join(' ', phrase.Words.Select(word => Words[word.Word])));

    private static NoisyFrameStream Trace(Model model, Spectrogram bands, Spectrogram? noise, ResidualEcho? residual)
    {
        long position = -NoisyFrameStream.MarginFrames;
        return model.FrontEnd.CreateStream(frame =>
        {
            noise?.Set(position, (residual is null ? frame : residual.AddTo(frame)).NoiseMeanQ8);
            bands.Set(position++, frame.BandsQ8);
        });
    }

    private static Spectrogram BandsOf(Model model, short[] samples)
    {
        var bands = new Spectrogram();
        NoisyFrameStream stream = Trace(model, bands, noise: null, residual: null);
        stream.Accept(samples);
        stream.Finish();
        return bands;
    }

    private static short[] ToMono(short[] frames, RecognizerOptions options) =>
        [.. frames.Chunk(options.ReferenceChannels).Select(frame => (short)((frame[0] + frame[^1]) / 2))];

    private void TraceCancelled(Model model, int channelCount, short[] samples, short[] reference)
    {
        NoisyFrameStream? stream = null;
        EchoCanceller canceller = model.FrontEnd.CreateEchoCanceller(channelCount, left => stream!.Accept(left));
        stream = Trace(model, Heard, Noise, canceller.Residual);
        canceller.Accept(samples, reference);
        canceller.Flush();
        stream.Finish();
    }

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
