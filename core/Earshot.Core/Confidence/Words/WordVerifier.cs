using Earshot.Background;
using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.FixedPoint;
using Earshot.Graph;

namespace Earshot.Confidence.Words;

/// <summary>
/// The second pass. A result's confidence is the probability that its phrase was said as a command, times that of each
/// word and pause being right given that, so its weakest part decides.
/// </summary>
internal sealed class WordVerifier
{
    /// <summary>A result's utterance takes in this much before its speech, as an endpointer's does.</summary>
    private const int LeadFrames = 40;

    /// <summary>A gap in a phrase is 0.09 s or more without speech.</summary>
    private const int GapSteps = 3;

    /// <summary>A phrase that starts within 0.5 s of the wake phrase's end is addressed to the device.</summary>
    private const int InvitedSteps = 17;

    private readonly Model _model;
    private readonly AcousticStream _stream;
    private readonly RecognizerOptions _options;
    private readonly Action<Candidate>? _observe;
    private readonly LogMath _math;
    private readonly PhoneAligner _aligner;
    private readonly PhoneFeatures _phoneFeatures;
    private readonly PhraseFeatures _phraseFeatures;
    private readonly VerifierPass _pass;

    public WordVerifier(
        Model model,
        DecodingGraph graph,
        AcousticStream stream,
        SpeechRoles roles,
        RecognizerOptions options,
        Action<Candidate>? observe)
    {
        WordVerifierModel own = WordVerifierModel.Of(model);
        (_model, _stream, _options, _observe, _math) = (model, stream, options, observe, model.FrontEnd.Math);
        _aligner = new PhoneAligner(graph, stream, own.Background, model.Acoustics.StateCount);
        _phoneFeatures = new PhoneFeatures(stream, roles, own.Background.PhoneCount, _math);
        _phraseFeatures = new PhraseFeatures(stream, roles, _math);
        _pass = new VerifierPass(own.Network);
    }

    /// <summary>That of the wake phrase, if it has been heard in this run.</summary>
    public int? WakeEndStep { get; set; }

    /// <summary>A phrase counts inside talk too.</summary>
    public bool Spots => _options.Spot || _model.Grammar.IsSpotted;

    /// <summary>Fills a candidate with a search's whole phrase, and scores it as a whole.</summary>
    public void Verify(ViterbiDecoder search, Candidate candidate)
    {
        _stream.Lap?.Invoke(Stage.Search);
        _aligner.Align(search.Lattice, search.Complete.Link, candidate);
        search.FillReadings(candidate.Readings);
        candidate.Spans.Clear();
        foreach (AlignedWord word in candidate.Words)
        {
            candidate.Spans.Add(_stream.Locate(word, Fixed.OneQ15));
        }

        candidate.LevelQ8 = _phraseFeatures.LevelQ8(candidate);
        _phoneFeatures.Measure(candidate);
        Reconsider(candidate);
    }

    /// <summary>Scores it again, with what has been heard since.</summary>
    public void Reconsider(Candidate candidate)
    {
        _phraseFeatures.Measure(candidate);
        (int saidQ8, int addressedQ8) = _pass.ScorePhrase(candidate);
        bool isInvited = WakeEndStep is int step && Math.Abs(candidate.FirstStep - step) <= InvitedSteps
            && candidate.EndStep > step + GapSteps;
        candidate.OddsQ8 = Spots || isInvited ? saidQ8 : addressedQ8;
        (candidate.SaidQ15, candidate.PhraseQ15) = (_math.SigmoidQ15(saidQ8), _math.SigmoidQ15(candidate.OddsQ8));
        _stream.Lap?.Invoke(Stage.Verifier);
        _observe?.Invoke(candidate);
    }

    /// <summary>
    /// The step after the last one so far in which a candidate's voice, or one as loud, has spoken. The look-ahead has
    /// not been scored, so there any loud sound counts.
    /// </summary>
    public int EndOfSpeechAfter(Candidate candidate)
    {
        bool IsLoudSpeech(int step)
        {
            int nearnessQ15 = PhraseFeatures.NearnessQ15(_stream[step], candidate, _math);
            return step < _stream.FramesReady
                ? _stream[step].IsSpeech && nearnessQ15 > Fixed.OneQ15 / 8
                : nearnessQ15 > Fixed.OneQ15 / 2;
        }

        int end = _stream.StepsHeard;
        while (end > candidate.EndStep && !IsLoudSpeech(end - 1))
        {
            end--;
        }

        return end;
    }

    /// <summary>
    /// A step in the first gap of a phrase by which it has become doubtful; null if there is none. What
    /// came before may have been other speech, such as a prompt, that the search joined to the command.
    /// </summary>
    public int? GapAfterDoubt(Candidate candidate, DecodedPhrase described)
    {
        (int confidenceQ15, int word, int quietSteps) = (candidate.PhraseQ15, 0, 0);
        for (int step = candidate.FirstStep; step < candidate.EndStep; step++)
        {
            // A word counts from the end of the one before, since it carries the doubt of the pause between them.
            for (; word < candidate.Words.Count && (word == 0 || candidate.Words[word - 1].LastFrame < step); word++)
            {
                confidenceQ15 = Fixed.MultiplyQ15(confidenceQ15, described.Words[word].ConfidenceQ15);
            }

            bool endsGap = _stream[step].IsSpeech && quietSteps >= GapSteps && step - GapSteps > candidate.FirstStep;
            if (endsGap && confidenceQ15 < _model.Confidence.ThresholdQ15)
            {
                return step - GapSteps;
            }

            quietSteps = _stream[step].IsSpeech ? 0 : quietSteps + 1;
        }

        return null;
    }

    /// <summary>The result, with each part scored. A pause's doubt goes to the word after it.</summary>
    /// <param name="firstStep">That of its utterance.</param>
    public DecodedPhrase Describe(Candidate candidate, int firstStep)
    {
        DecodedWord[] words = [.. candidate.Spans];
        var features = new WordFeatures(_model.Grammar, candidate);
        Span<short> rowQ8 = stackalloc short[WordFeatures.Length];
        int confidenceQ15 = candidate.PhraseQ15;
        _pass.ScorePhrase(candidate);
        foreach (PhrasePart part in candidate.Parts)
        {
            features.Write(part, rowQ8, _math);
            int ownQ15 = _math.SigmoidQ15(_pass.ScorePart(part, rowQ8));
            ref DecodedWord word = ref words[part.Position];
            word = word with { ConfidenceQ15 = Fixed.MultiplyQ15(word.ConfidenceQ15, ownQ15) };
            confidenceQ15 = Fixed.MultiplyQ15(confidenceQ15, ownQ15);
        }

        _stream.Lap?.Invoke(Stage.Verifier);
        long first = words[0].FirstFrame - (long)(candidate.FirstStep - firstStep) * _stream.StepFrames;
        var utterance = new UtteranceSpan(Math.Min(first, words[0].FirstFrame) - LeadFrames, _stream.LastPosition);
        return new DecodedPhrase(words, candidate.PhraseQ15, confidenceQ15, utterance)
        {
            Alternatives = candidate.Readings.Alternatives(_options.Alternatives, _model.Search.AcousticScaleQ15),
            MarginQ8 = candidate.Readings.Count > 1 ? candidate.Readings.BehindQ8(1) : WordFeatures.RivalBeamQ8,
        };
    }
}
