using Earshot.Compiling;
using Earshot.Pronunciation;
using Earshot.Text;
using Earshot.Tools;
using Earshot.Tools.Commands;
using Earshot.Tools.Corpus;
using Earshot.Tools.Neural;
using Earshot.Trainer.Aligning;
using Earshot.Trainer.Augmentation;
using Earshot.Trainer.Batching;
using Earshot.Trainer.Chain;
using Earshot.Trainer.Data;
using Earshot.Trainer.Learning;

namespace Earshot.Trainer.Recipes;

/// <summary>The recipe of an acoustic network: its stages, in order. docs/network.md gives the reasons.</summary>
/// <param name="phones">Silence is first.</param>
/// <param name="work">The folder of the alignments and the checkpoint.</param>
/// <param name="report">Is given a line about the data, and one for each development score.</param>
internal sealed class NetworkRecipe(
    string[] phones,
    Lexicon lexicon,
    NetworkSettings settings,
    string work,
    IProgressDisplay progress,
    Action<string> report)
{
    /// <summary>
    /// The excerpts that the trigram is counted on, as a multiple of the phrases; and those of the others.
    /// </summary>
    private const int DrawsPerPhrase = 3, TyingExcerpts = 12_000, PriorExcerpts = 1500;

    private const int MostDevelopmentTakes = 1500, MostStatisticsTakes = 4000;
    private const int ScoreEverySteps = 1000;

    public Sound[] Noises { get; init; } = [];

    public Sound[] Rooms { get; init; } = [];

    public Sound[] Music { get; init; } = [];

    /// <summary>Returns the last checkpoint, with its master's verifier and statistics.</summary>
    public Checkpoint Train(Clip[] clips)
    {
        TrainingCorpus corpus = Align(clips);
        var verifierRecipe = new VerifierRecipe(corpus, lexicon, settings, progress);
        var random = new Random(settings.Seed);
        int drawCount = DrawsPerPhrase * corpus.Training.PhraseCount;
        Excerpt[] sample = [.. Enumerable.Range(0, drawCount).Select(_ => corpus.Training.Draw(random))];
        var trigram = new PhoneTrigram(phones.Length, sample.Select(excerpt => excerpt.Phones()));
        string path = Path.Combine(work, "checkpoint");
        Checkpoint start = File.Exists(path) ? Resume(path) : new Checkpoint(Initialize(sample, trigram), 0, [], 0);
        var surroundings = new Surroundings(corpus.TrainingClips, Noises, Rooms, Music, new Random(settings.Seed));
        var training = new TakeSource(start.Master.FrontEnd, corpus.Training, surroundings, settings.Seed);
        var development = new TakeSource(start.Master.FrontEnd, corpus.Development, surroundings, seed: 0);
        Checkpoint end =
            start.Step < settings.Steps ? Learn(start, training, development, trigram, new OutputFile(path)) : start;
        StepSequence sequence = training.MakeFixed(MostStatisticsTakes, ChainObjective.SliceSteps, isDisturbed: true);
        EmbeddingSpace space = EmbeddingStatistics.Measure(end.Master, trigram, sequence);
        var aside = new Surroundings(corpus.HeldOutClips, Noises, Rooms, Music, new Random(settings.Seed));
        FloatVerifier verifier = verifierRecipe.Train(end.Master, aside);
        return end with
        {
            Master = end.Master with { Verifier = verifier, VerifiedWords = settings.Grammar?.Words, Space = space },
        };
    }

    private TrainingCorpus Align(Clip[] named)
    {
        var aligner = new MonophoneAligner(FrontEndTrainer.Plain, lexicon, phones.Length, progress);
        var corpus = new TrainingCorpus(named, lexicon, clips => AlignmentCache.Get(
            Path.Combine(work, "alignments"), clips, lexicon, () => aligner.Align(clips, new Random(settings.Seed))));
        report($"{corpus.Training.Hours:F1} h to learn from and {corpus.Development.Hours:F1} h set aside; "
            + $"{corpus.UnalignedCount} recordings last over 29 s or do not fit their words");
        new OutputFile(Path.Combine(work, "development.tsv")).Write(HeldOutManifest.Of(corpus.HeldOutClips));
        new OutputFile(Path.Combine(work, "unverified.tsv")).Write(HeldOutManifest.Of(corpus.UnverifiedClips));
        return corpus;
    }

    private Checkpoint Resume(string path) =>
        Checkpoint.Load(path) is var found && found.Master.Tying.Phones.SequenceEqual(phones)
            ? found with { Master = found.Master with { Space = null } }
            : throw new InputException($"{path}: its phones are not the dictionary's; name another folder with --work");

    private NetworkMaster Initialize(Excerpt[] sample, PhoneTrigram trigram)
    {
        var random = new Random(settings.Seed);
        FrontEnd frontEnd = FrontEndTrainer.Train(sample.Take(PriorExcerpts), settings.Compensates, random, progress);
        BiphoneTying tying = BiphoneClustering.Tie(phones, [.. sample.Take(TyingExcerpts)], settings.States, frontEnd);
        return new NetworkMaster(
            frontEnd,
            tying,
            trigram.Bigrams,
            settings.Design.CreateEncoder(random),
            settings.Design.CreateOutput(tying.PdfCount + phones.Length, random),
            FloatVerifier.Untrained(phones.Length));
    }

    private Checkpoint Learn(
        Checkpoint start, TakeSource training, TakeSource development, PhoneTrigram trigram, OutputFile file)
    {
        StepSequence quiet = development.MakeFixed(MostDevelopmentTakes, ChainObjective.SliceSteps, isDisturbed: false);
        StepSequence disturbed =
            development.MakeFixed(MostDevelopmentTakes, ChainObjective.SliceSteps, isDisturbed: true);
        var run = new TrainingRun(start, trigram, settings.Steps, settings.Batch);
        progress.Begin("Training", settings.Steps - run.Step);
        List<double> losses = [];
        while (run.Step < settings.Steps)
        {
            losses.Add(run.LearnRound(training.Make(run.Step / TrainingRun.RoundSteps, run.RoundLength), progress));
            progress.Note($"step {run.Step}, loss {losses[^1]:F3}");
            file.Write(run.Save().ToBytes(hasMoments: true));
            if (run.Step % ScoreEverySteps == 0 || run.Step == settings.Steps)
            {
                report($"step {run.Step}: loss {losses.Average():F4}; set aside, as recorded: {run.Score(quiet)}; "
                    + $"disturbed: {run.Score(disturbed)}");
                losses.Clear();
            }
        }

        return run.Save();
    }
}
