using Earshot.Tools.Neural;
using static TorchSharp.torch;

namespace Earshot.Trainer.Learning;

/// <summary>A tensor that is learned.</summary>
/// <param name="IsHidden">It is a matrix between two layers of the network's own.</param>
internal sealed record Parameter(Tensor Values, bool IsHidden)
{
    /// <summary>Makes one, and adds it to a list.</summary>
    public static Tensor Add(float[] values, long[] shape, bool isHidden, List<Parameter> parameters)
    {
        Tensor own = empty(shape);
        values.CopyTo(TorchNetwork.ValuesOf(own));
        parameters.Add(new Parameter(own.requires_grad_(), isHidden));
        return own;
    }
}

/// <summary>A <see cref="FloatLinear"/> on libtorch, whose tensors are added to a network's parameters.</summary>
internal sealed class TorchLinear(FloatLinear layer, bool isHidden, List<Parameter> parameters)
{
    public Tensor Weights { get; } =
        Parameter.Add(layer.Weights, [layer.OutputCount, layer.InputCount], isHidden, parameters);

    public Tensor Biases { get; } = Parameter.Add(layer.Biases, [layer.OutputCount], isHidden: false, parameters);

    public Tensor Apply(Tensor x) => nn.functional.linear(x, Weights, Biases);

    public FloatLinear ToFloat() => new([.. TorchNetwork.ValuesOf(Weights)], [.. TorchNetwork.ValuesOf(Biases)]);
}
