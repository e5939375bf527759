using Earshot.Background;
using Earshot.Compensation;
using Earshot.Compiling;
using Earshot.Confidence.Words;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.Pronunciation;
using Earshot.Streaming;
using Earshot.Tools;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Neural;
using Earshot.Tools.Quantization;
using Earshot.Trainer.Augmentation;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Verification;

/// <summary>A candidate's features, as the device measured them, and the truth about it.</summary>
/// <param name="Weight">The candidates that it stands for.</param>
internal sealed record VerifierExample(
    short[] PhonesQ8, short[] PhraseQ8, PhrasePart[] Parts, short[] PartsQ8, Labels Labels, float Weight)
{
    /// <summary>It is from talk that has no more to do with its grammar than any.</summary>
    public bool IsChance { get; init; }

    public bool IsNearMiss { get; init; }


    /// <summary>Its grammar is a <see cref="TargetGrammar"/>.</summary>
    public bool HasTarget { get; init; }

    public int PhoneCount { get; init; }

    public EpisodeKind Kind { get; init; }

    /// <inheritdoc cref="Episode.IsTightlyCut"/>
    public bool IsTightlyCut { get; init; }

    /// <inheritdoc cref="Episode.Snr"/>
    public double Snr { get; init; }

    /// <summary>In dB: the candidate's loudest sound over the noise, as the verifier sees it.</summary>
    public double PeakSnr { get; init; }

    /// <summary>For each part, the misfit of its worst phone; zero for a pause.</summary>
    public int[] MisfitsQ8 { get; init; } = new int[Parts.Length];
}

/// <summary>
/// A source of the verifier's examples. Each episode is heard once by the integer core, and searched with several
/// grammars at once, so the examples are the very candidates that a device would have to judge.
/// </summary>
/// <param name="target">It stands in for the made-up grammars.</param>
internal sealed class ExampleSource(
    NetworkMaster master, ExcerptSampler sampler, Lexicon lexicon, Surroundings surroundings, TargetGrammar? target)
{
    private const int GrammarsPerEpisode = 6;

    /// <summary>Of a target's episodes of single words: those whose turns are heard as tightly cut files too.</summary>
    private const double CutShare = 0.4;

    /// <summary>
    /// Most candidates are hopeless. Of those under this probability a share is kept, and counts for more.
    /// </summary>
    private const double HopelessProbability = 0.02, LeastKeptShare = 0.08;

    /// <summary>
    /// A word with a phone that is so far absent, or fits so much worse than the phone loop, was misread or misaligned,
    /// whatever its transcript says. As an example of a right word, it would excuse a wrong one. That holds in a short
    /// phrase at an SNR that hides no phone. Elsewhere only a glaring misfit does: a long phrase has some sloppy word.
    /// </summary>
    private const int MisreadQ8 = 7 * Fixed.OneQ8 / 2, ShortPhones = 22, AudibleSnr = 22;

    private readonly NetworkCompiler _compiler = new(NetworkQuantizer.Quantize(master, new Rounder()));
    private readonly NearMisses _words = new(sampler, lexicon, master.Bigrams);
    private readonly Filler[] _fillers = Filler.Of(lexicon);
    private readonly FillerSounds _fillerSounds = new(sampler, Filler.Of(lexicon));
    private readonly TurnSource _turns = new(sampler, target);

    public VerifierExample[] Make(int episodeCount, int seed, IProgressDisplay progress) =>
    [
        .. Shards.Map(
            [.. Enumerable.Range(0, episodeCount)],
            () => new SnrMeter(),
            (meter, i) => Hear(meter, Shards.RandomFor(seed, i)),
            progress).SelectMany(own => own),
    ];

    private List<VerifierExample> Hear(SnrMeter meter, Random random)
    {
        Episode episode = Episode.Make(_turns, _fillerSounds, surroundings, meter, random);
        bool isCut = target is not null && episode.Kind == EpisodeKind.Words && random.Chance(CutShare);
        return [.. (isCut ? episode.CutTightly() : []).Prepend(episode).SelectMany(own => Hear(own, random))];
    }

    private List<VerifierExample> Hear(Episode episode, Random random)
    {
        (List<VerifierExample> examples, List<CommandDetector> detectors, AcousticStream? stream) = ([], [], null);
        for (int i = 0; i < (target is null ? GrammarsPerEpisode : 1); i++)
        {
            EpisodeGrammar made = target?.Grammar ?? new GrammarMaker(episode, _words, random).Make();
            Model model = _compiler.Compile(made.Grammar, made.Written, [.. _fillers, .. made.Fillers]);
            var labeller = new CandidateLabeller(episode, made, model.Grammar, _words);
            var options = new RecognizerOptions
            {
                Spot = random.Chance(0.3),
                Pause = random.Chance(0.6) ? null : TimeSpan.FromSeconds(1.5),
            };
            stream ??= new AcousticStream(model, WordVerifierModel.Of(model).Background);
            detectors.Add(new(model, model.Graph, stream, options, _ => { }, new DecoderProbes { Candidate = Add }));

            void Add(Candidate candidate)
            {
                if (Describe(candidate, model, labeller, episode.Snr, random) is VerifierExample example)
                {
                    bool isChance = !episode.HasCommands && !made.IsPlanted;
                    examples.Add(example with
                    {
                        IsChance = isChance,
                        Kind = episode.Kind,
                        IsTightlyCut = episode.IsTightlyCut,
                        Snr = episode.Snr,
                    });
                }
            }
        }

        Play(episode.Samples, stream!, detectors);
        return examples;
    }

    private VerifierExample? Describe(
        Candidate candidate, Model model, CandidateLabeller labeller, double snr, Random random)
    {
        bool isSaid = labeller.Label(candidate, new bool[candidate.Words.Count]).IsSaid;
        double kept =
            isSaid ? 1 : Math.Clamp(candidate.SaidQ15 / HopelessProbability / Fixed.OneQ15, LeastKeptShare, 1);
        if (!random.Chance(kept))
        {
            return null;
        }

        var features = new WordFeatures(model.Grammar, candidate);
        PhrasePart[] parts = isSaid ? [.. candidate.Parts] : [];
        short[] partsQ8 = new short[parts.Length * WordFeatures.Length];
        foreach ((int i, PhrasePart part) in parts.Index())
        {
            features.Write(part, partsQ8.AsSpan(i * WordFeatures.Length), model.FrontEnd.Math);
        }

        Labels labels = labeller.Label(candidate, features.IsOptional);
        if (target is null && parts.Where((_, i) => labels.ArePartsRight[i]).Any(own => IsMisread(own, candidate, snr)))
        {
            return null;
        }

        return new(
            [.. candidate.PhoneFeaturesQ8], [.. candidate.PhraseFeaturesQ8], parts, partsQ8, labels, (float)(1 / kept))
        {
            IsNearMiss = labeller.IsNearMiss(candidate),
            HasTarget = target is not null,
            PhoneCount = candidate.Phones.Count,
            PeakSnr = Decibels.FromQ8(PhraseFeatures.SnrQ8(candidate)),
            MisfitsQ8 = Array.ConvertAll(parts, part => MisfitQ8(part, candidate)),
        };
    }

    private static int MisfitQ8(PhrasePart part, Candidate candidate) =>
        part.IsPause ? 0 : candidate.Phones.GetRange(part.FirstPhone, part.PhoneCount).Max(phone => phone.MisfitQ8);

    private static bool IsMisread(PhrasePart part, Candidate candidate, double snr) =>
        snr < AudibleSnr || candidate.Phones.Count > ShortPhones
            ? MisfitQ8(part, candidate) >= WeightedLabels.GlaringMisfitQ8
            : MisfitQ8(part, candidate) >= MisreadQ8
                || Enumerable.Range(part.FirstPhone, part.IsPause ? 0 : part.PhoneCount)
                    .Any(phone => PhoneFeatures.AbsenceQ8(candidate, phone) >= MisreadQ8);

    private void Play(short[] samples, AcousticStream stream, List<CommandDetector> detectors)
    {
        (FeatureStream features, var frames) = (master.FrontEnd.CreateFeatureStream(new()), new FeatureFrames(1));
        (long position, short[] flatChannelQ8) = (-NoisyFrameStream.MarginFrames, new short[Frames.BandStride]);
        NoisyFrameStream noisy = master.FrontEnd.CreateStream(frame =>
        {
            features.Process(frame, flatChannelQ8, frames[0]);
            if (stream.Accept(frames[0], position++))
            {
                detectors.ForEach(detector => detector.Advance());
            }
        });
        noisy.Accept(samples);
        noisy.Finish();
        detectors.ForEach(detector => detector.Finish());
    }
}
