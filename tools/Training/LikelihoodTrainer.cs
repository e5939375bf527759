using System.Diagnostics.CodeAnalysis;
using Earshot.Tools.Gmm;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tools.Training;

/// <summary>
/// Maximum-likelihood training on a fixed set of examples: flat start, Baum-Welch and mixture splitting.
/// </summary>
internal sealed class LikelihoodTrainer
{
    /// <summary>
    /// In units of the features' deviation within a state. Lower fits digital silence better, and little else.
    /// </summary>
    public const float LowestDeviation = 0.3f;

    /// <summary>The frames on each side that the projection sees.</summary>
    private const int Context = 7;

    private const int Dimensions = 40;

    /// <summary>The pause stands for every noise, so it gets this many times a word state's Gaussians.</summary>
    private const int PauseSizeFactor = 10;

    private const int FramesPerGaussian = 100;
    private const int AlignmentRounds = 2;
    private const int IterationsPerStage = 3;

    /// <summary>Softens the alignments, so that an early mistake can still be undone.</summary>
    private const float AlignmentScale = 0.3f;

    private readonly Example[] _examples;
    private readonly Topology _topology;
    private readonly SeedModel? _seedModel;
    private readonly int[][] _alignments;

    /// <param name="seedModel">If there is one, its projection and its pause are used as they are.</param>
    public LikelihoodTrainer(Example[] examples, Topology topology, SeedModel? seedModel)
    {
        _examples = examples;
        _topology = topology;
        _seedModel = seedModel;
        _alignments = Array.ConvertAll(examples, SpreadEvenly);
        Restart();
    }

    public Projection Projection { get; private set; }

    /// <summary>That of the <see cref="Discriminant"/>; null if the projection is borrowed.</summary>
    public Matrix<float>? Basis { get; private set; }

    public Mixtures Mixtures { get; private set; }

    /// <summary>The frames aligned to each state, plus one.</summary>
    private int[] Occupancies { get; set; } = [];

    public float[] ForwardProbabilities { get; private set; } = [];

    public void Train(int gaussians, int seed, IProgressDisplay progress)
    {
        int doublings =
            (int)Math.Ceiling(Math.Log2(_seedModel is null ? gaussians * PauseSizeFactor : LargestWordState()));
        progress.Begin("Re-estimation", (AlignmentRounds + doublings) * IterationsPerStage);
        for (int round = 0; round < AlignmentRounds; round++)
        {
            if (round > 0)
            {
                Restart();
            }

            Reestimate((worker, i) => worker.AddAligned(_examples[i], _alignments[i]));
            Iterate(progress);
        }

        var random = new Random(seed);
        for (int doubling = 0; doubling < doublings; doubling++)
        {
            Mixtures = MixtureEstimation.Split(Mixtures, SizeOf, random);
            Iterate(progress);
        }

        // Judged by the flat start, so that no time goes on doublings that split nothing.
        int LargestWordState() => _alignments.SelectMany(alignment => alignment)
            .Where(state => state != Topology.PauseState)
            .CountBy(state => state)
            .Select(frames => Math.Clamp(frames.Value / FramesPerGaussian, 1, gaussians))
            .DefaultIfEmpty(1)
            .Max();

        int SizeOf(int state) =>
            Math.Min(
                gaussians * (state == Topology.PauseState ? PauseSizeFactor : 1),
                Occupancies[state] / FramesPerGaussian);
    }

    /// <summary>The flat start: the words' states share the loud part of the clip equally.</summary>
    private int[] SpreadEvenly(Example example)
    {
        int[] states = [.. example.Words.SelectMany(_topology.StatesOf)];
        int[] alignment = new int[example.Cepstra.FrameCount];
        (int start, int end) = (example.Speech.Start.Value, Math.Min(example.Speech.End.Value, alignment.Length));
        for (int frame = start; frame < end; frame++)
        {
            alignment[frame] = states[(frame - start) * states.Length / (end - start)];
        }

        return alignment;
    }

    /// <summary>Forgets all but the alignments.</summary>
    [MemberNotNull(nameof(Projection), nameof(Mixtures))]
    private void Restart()
    {
        if (_seedModel is null)
        {
            (Projection, Basis) = Discriminant.Fit(_examples, _alignments, _topology.StateCount, Context, Dimensions);
        }
        else
        {
            Projection = _seedModel.Projection;
        }

        Mixtures = Mixtures.Standard(_topology.StateCount, Projection.OutputCount);
    }

    private void Iterate(IProgressDisplay progress)
    {
        for (int iteration = 0; iteration < IterationsPerStage; iteration++)
        {
            Reestimate((worker, i) => worker.AddAndRealign(_examples[i], _alignments[i]));
            progress.Note($"{Mixtures.LogWeights.Length} Gaussians in {Mixtures.StateCount} states");
            progress.Step();
        }
    }

    private void Reestimate(Action<Worker, int> accumulate)
    {
        Worker[] workers = Shards.Create(() => new Worker(this));
        Shards.Run(workers, _examples.Length, accumulate);
        MixtureStatistics total = MixtureStatistics.Drain([.. workers.Select(worker => worker.Statistics)]);
        Mixtures = MixtureEstimation.Reestimate(total, LowestDeviation);
        Mixtures = _seedModel?.Steady(Mixtures) ?? Mixtures;

        Occupancies = [.. Enumerable.Repeat(1, _topology.StateCount)];
        foreach (int state in _alignments.SelectMany(alignment => alignment))
        {
            Occupancies[state]++;
        }

        // A path leaves each state of a word once for each time that the word is said.
        int[] visits = new int[_topology.StateCount];
        foreach (int state in _examples.SelectMany(example => example.Words).SelectMany(_topology.StatesOf))
        {
            visits[state]++;
        }

        ForwardProbabilities =
            [.. visits.Zip(Occupancies, (left, frames) => Math.Clamp((float)left / frames, 0.05f, 0.8f))];
    }

    private sealed class Worker(LikelihoodTrainer trainer)
    {
        private const float NegligiblePosterior = 0.01f;

        private readonly GmmMasterScorer _scorer = new();
        private readonly ForwardBackward _search = new();
        private readonly float[] _frame = new float[trainer.Mixtures.Dimensions];

        public MixtureStatistics Statistics { get; } = new(trainer.Mixtures);

        public void AddAligned(Example example, int[] alignment)
        {
            _scorer.Load(example.Cepstra, trainer.Projection, trainer.Mixtures, []);
            for (int frame = 0; frame < alignment.Length; frame++)
            {
                _scorer.Features.CopyFrame(frame, _frame);
                Statistics.Add(alignment[frame], _frame, 1);
            }
        }

        public void AddAndRealign(Example example, int[] alignment)
        {
            Topology topology = trainer._topology;
            int[] states = [Topology.PauseState, .. example.Words.Distinct().SelectMany(topology.StatesOf)];
            _scorer.Load(example.Cepstra, trainer.Projection, trainer.Mixtures, states);
            Emission emission = example.Confine(_scorer.Emissions(states, AlignmentScale));
            var graph = new WeightedGraph(topology.NumeratorGraph(example.Words, trainer.ForwardProbabilities));
            Posteriors? all = _search.Run(graph, alignment.Length, emission);
            foreach ((int frame, Dictionary<int, float> posteriors) in (all?.Frames ?? []).Index())
            {
                _scorer.Features.CopyFrame(frame, _frame);
                alignment[frame] = posteriors.MaxBy(own => own.Value).Key;
                foreach ((int state, float posterior) in posteriors)
                {
                    bool isSeeded = state == Topology.PauseState && trainer._seedModel is not null;
                    if (posterior > NegligiblePosterior && !isSeeded)
                    {
                        Statistics.Add(state, _frame, posterior);
                    }
                }
            }
        }
    }
}
