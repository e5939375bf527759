using System.Numerics.Tensors;
using Earshot.FixedPoint;
using Earshot.Nnet;
using Earshot.Tools.Nnet;

namespace Earshot.Tests.Unit.Tools.Nnet;

public class BackpropagationTests
{
    [Fact]
    public void The_gradient_through_an_integer_network_is_that_of_its_finite_differences()
    {
        var random = new Random(1);
        short[] Draw(int count, double deviation) => Signals.Make(count, _ => deviation * random.Gaussian());
        AffineMap Map(int inputs, int width) => new(Draw(inputs * width, 30), Draw(width, 100), 7, short.MaxValue);
        AffineMap[] maps = [Map(16, 24), Map(24, 5)];
        short[] workspace = [.. Draw(16, 1000), .. new short[24 + 5]];
        Layer.Forward([new(maps[0], 16, HasRelu: true), new(maps[1], 24, HasRelu: false)], workspace, 16);
        var passes = new Backpropagation(FloatNetwork.Of(maps));
        float[] outputGradient = [1, 0, -2, 0.5f, 0];
        outputGradient.CopyTo(passes.OutputGradient);
        float ObjectiveAt(int input, float step)
        {
            workspace[..16].Select(valueQ8 => valueQ8 / 256f).ToArray().CopyTo(passes.Input);
            passes.Input[input] += step;
            return TensorPrimitives.Dot(passes.Forward(), outputGradient);
        }

        float[] gradient = [.. passes.InputGradient(workspace)];

        Assert.Equal(16, gradient.Length);
        Assert.All(gradient, (own, i) => Assert.Equal((ObjectiveAt(i, 0.01f) - ObjectiveAt(i, 0)) * 100, own, 0.002));
    }
}
