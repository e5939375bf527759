using Earshot.Tools;
using Earshot.Tools.Optimization;

namespace Earshot.Tests.Unit.Tools.Optimization;

public class OptimizerTests
{
    [Theory]
    [InlineData(0, 0.25)]
    [InlineData(3, 1)]
    [InlineData(500, 0.5)]
    [InlineData(999, 0)]
    public void The_learning_rate_warms_up_and_then_falls_to_nothing(int step, double factor) =>
        Assert.Equal(factor, new CosineSchedule(1000, WarmUpSteps: 4).FactorAt(step), tolerance: 1e-4);

    [Fact]
    public void Weight_decay_shrinks_a_parameter_that_has_no_gradient()
    {
        float[] parameters = [8];

        new Adam(parameters, learningRate: 0.5f, weightDecay: 0.5f).Step([0], rateFactor: 0.5f);

        Assert.Equal([7], parameters);
    }

    [Fact]
    public void Least_squares_over_sharded_examples_finds_their_mean()
    {
        float[] estimate = [0];
        var adam = new Adam(estimate, learningRate: 0.5f);
        float[][] sums = Shards.Create(() => new float[1]);
        double? Accumulate(float[] sum, int example)
        {
            sum[0] += example - estimate[0];
            return null;
        }

        Optimizer.Run(
            new CosineSchedule(400, WarmUpSteps: 10),
            sums,
            _ => new Minibatch<float[]>(41, Accumulate, factor => adam.Step(Shards.Drain(sums), factor)),
            new NoProgress());

        Assert.Equal(20, estimate[0], tolerance: 0.01);
    }
}
