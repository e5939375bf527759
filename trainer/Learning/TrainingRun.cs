using Earshot.Compiling;
using Earshot.Tools;
using Earshot.Trainer.Batching;
using Earshot.Trainer.Chain;
using static TorchSharp.torch;

namespace Earshot.Trainer.Learning;

/// <summary>
/// Data-parallel gradient descent, from one checkpoint to the next. A batch has a fixed number of slices, so the result
/// does not depend on the number of cores.
/// </summary>
internal sealed class TrainingRun
{
    /// <summary>The updates that one sequence of takes serves for.</summary>
    public const int RoundSteps = 50;

    private const double PeakRate = 0.005;
    private const double WeightDecay = 0.03;
    private const int WarmUpSteps = 100;

    /// <summary>The last part of the run, in which the learning rate falls in a straight line to nothing.</summary>
    private const double DecayShare = 0.7;

    private readonly BiphoneTying _tying;
    private readonly PhoneTrigram _trigram;
    private readonly TorchNetwork _network;
    private readonly Muon _optimizer;
    private readonly SliceLearner[] _learners;
    private readonly int _stepCount;
    private readonly int _sliceCount;
    private int _momentAge;

    /// <param name="sliceCount">Those of a batch.</param>
    public TrainingRun(Checkpoint start, PhoneTrigram trigram, int stepCount, int sliceCount)
    {
        (_tying, _trigram, _stepCount, _sliceCount) = (start.Master.Tying, trigram, stepCount, sliceCount);
        (Step, _momentAge) = (start.Step, start.MomentAge);
        _network = new TorchNetwork(start.Master);
        _optimizer = new Muon(_network.Parameters) { WeightDecay = WeightDecay };
        _learners =
        [
            .. Enumerable.Range(0, Math.Min(Environment.ProcessorCount, sliceCount))
                .Select(_ => new SliceLearner(_network, new ChainObjective(_tying, trigram))),
        ];
        foreach ((float[] values, Tensor tensor) in start.Moments.Zip(Moments))
        {
            values.CopyTo(TorchNetwork.ValuesOf(tensor));
        }
    }

    public int Step { get; private set; }

    /// <summary>The steps of audio that a round takes.</summary>
    public int RoundLength => RoundSteps * _sliceCount * ChainObjective.SliceSteps;

    private IEnumerable<Tensor> Moments => _optimizer.Moments.SelectMany(own => own);

    /// <summary>Goes on to the end of the round or of the run, and returns the mean loss.</summary>
    public double LearnRound(StepSequence sequence, IProgressDisplay progress)
    {
        List<double> losses = [];
        var slices = new (double Loss, IList<Tensor> Gradients)[_sliceCount];
        do
        {
            int first = Step % RoundSteps * _sliceCount;
            Shards.Run(_learners, _sliceCount, (learner, slice) =>
                slices[slice] = learner.Learn(sequence, (first + slice) * ChainObjective.SliceSteps));
            losses.AddRange(slices.Select(slice => slice.Loss));
            Update(Array.ConvertAll(slices, slice => slice.Gradients));
            progress.Step();
        }
        while (++Step % RoundSteps != 0 && Step < _stepCount);

        return losses.Average();
    }

    public DevelopmentScore Score(StepSequence sequence) => DevelopmentScore.Of(sequence, _learners, _tying, _trigram);

    public Checkpoint Save() => new(
        _network.ToMaster(), Step, [.. Moments.Select(tensor => TorchNetwork.ValuesOf(tensor).ToArray())], _momentAge);

    private void Update(IList<Tensor>[] gradients)
    {
        _momentAge++;
        double rate = PeakRate * Math.Min((double)_momentAge / WarmUpSteps, 1)
            * Math.Min((_stepCount - Step) / (DecayShare * _stepCount), 1);
        var options = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(0, _network.Parameters.Count, options, index =>
        {
            using Tensor sum = gradients[0][index];
            foreach (IList<Tensor> slice in gradients.Skip(1))
            {
                using Tensor own = slice[index];
                sum.add_(own);
            }

            _optimizer.Step(index, sum, rate, _momentAge);
        });
    }
}
