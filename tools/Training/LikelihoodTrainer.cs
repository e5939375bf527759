using System.Diagnostics.CodeAnalysis;
using Earshot.Features;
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
    public const int Context = 7;

    private const int Dimensions = 40;

    /// <summary>The pause stands for every noise, so it gets this many times a word state's Gaussians.</summary>
    private const int PauseSizeFactor = 10;

    private const int FramesPerGaussian = 100;
    private const int AlignmentRounds = 2;
    private const int IterationsPerStage = 3;

    private readonly Cepstra[] _examples;
    private readonly Topology _topology;
    private readonly SeedModel? _seedModel;
    private readonly BaumWelch _hmms;

    /// <param name="seedModel">If there is one, its projection and its pause are used as they are.</param>
    public LikelihoodTrainer(Example[] examples, Topology topology, SeedModel? seedModel)
    {
        _examples = Array.ConvertAll(examples, own => own.Cepstra);
        _topology = topology;
        _seedModel = seedModel;
        _hmms = new BaumWelch(topology, Array.ConvertAll(examples, own => own.Transcript));
        Restart();
    }

    public Projection Projection { get; private set; }

    /// <summary>That of the <see cref="Discriminant"/>; null if the projection is borrowed.</summary>
    public Matrix<float>? Basis { get; private set; }

    public Mixtures Mixtures { get; private set; }

    public float[] ForwardProbabilities => _hmms.ForwardProbabilities;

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

            Reestimate(realigns: false);
            Iterate(progress);
        }

        var random = new Random(seed);
        for (int doubling = 0; doubling < doublings; doubling++)
        {
            Mixtures = MixtureEstimation.Split(Mixtures, SizeOf, random);
            Iterate(progress);
        }

        // Judged by the flat start, so that no time goes on doublings that split nothing.
        int LargestWordState() => _hmms.Alignments.SelectMany(alignment => alignment)
            .Where(state => state != Topology.PauseState)
            .CountBy(state => state)
            .Select(frames => Math.Clamp(frames.Value / FramesPerGaussian, 1, gaussians))
            .DefaultIfEmpty(1)
            .Max();

        int SizeOf(int state) =>
            Math.Min(
                gaussians * (state == Topology.PauseState ? PauseSizeFactor : 1),
                _hmms.Occupancies[state] / FramesPerGaussian);
    }

    /// <summary>Forgets all but the alignments.</summary>
    [MemberNotNull(nameof(Projection), nameof(Mixtures))]
    private void Restart()
    {
        if (_seedModel is null)
        {
            (Projection, Basis) =
                Discriminant.Fit(_examples, _hmms.Alignments, _topology.StateCount, Context, Dimensions);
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
            Reestimate(realigns: true);
            progress.Note($"{Mixtures.LogWeights.Length} Gaussians in {Mixtures.StateCount} states");
            progress.Step();
        }
    }

    private void Reestimate(bool realigns)
    {
        MixtureAccumulator[] shards = Shards.Create(() => new MixtureAccumulator(Mixtures));
        _hmms.Accumulate(shards, (own, i) => Projection.Apply(_examples[i], own.Workspace, own.Turn()), realigns);
        MixtureStatistics total = MixtureStatistics.Drain([.. shards.Select(own => own.Statistics)]);
        Mixtures = MixtureEstimation.Reestimate(total, LowestDeviation);
        Mixtures = _seedModel?.Steady(Mixtures) ?? Mixtures;
    }
}
