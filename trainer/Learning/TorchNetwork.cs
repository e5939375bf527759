using System.Runtime.InteropServices;
using Earshot.Acoustics.Neural;
using Earshot.Tools.Neural;
using Earshot.Trainer.Batching;
using Earshot.Trainer.Chain;
using TorchSharp;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace Earshot.Trainer.Learning;

/// <summary>A master's <see cref="Encoder"/> and output layer on libtorch, which finds their gradients.</summary>
internal sealed class TorchNetwork
{
    private readonly NetworkMaster _master;
    private readonly TorchLinear _convolution;
    private readonly TorchLinear _input;
    private readonly (Tensor Taps, TorchLinear Expand, TorchLinear Project)[] _blocks;
    private readonly TorchLinear _output;

    public TorchNetwork(NetworkMaster master)
    {
        (_master, FloatEncoder encoder) = (master, master.Encoder);
        _convolution = Add(encoder.Convolution, isHidden: true);
        _input = Add(encoder.Input, isHidden: true);
        _blocks = Array.ConvertAll(encoder.Blocks, block => (
            Parameter.Add(
                block.Taps, [block.Taps.Length / encoder.Width, 1, encoder.Width], isHidden: false, Parameters),
            Add(block.Expand, isHidden: true),
            Add(block.Project, isHidden: true)));
        _output = Add(master.Output, isHidden: false);
        FutureSteps = encoder.LookAheadSteps;
        PastSteps = encoder.Blocks.Sum(block => block.Taps.Length / encoder.Width - 1) - FutureSteps;
    }

    public List<Parameter> Parameters { get; } = [];

    /// <summary>The inputs that come before the first output's own step.</summary>
    public int PastSteps { get; }

    /// <summary>Those after the last one's.</summary>
    public int FutureSteps { get; }

    /// <summary>It is valid while the tensor lives.</summary>
    public static Span<float> ValuesOf(Tensor tensor) => MemoryMarshal.Cast<byte, float>(tensor.bytes);

    /// <summary>From a row for each step to a row for each step that has its whole context.</summary>
    public Tensor Forward(Tensor input)
    {
        long[] width = [_master.Encoder.Width];
        Tensor kernels = input.unfold(1, FloatEncoder.KernelLength, Encoder.StrideBands * NetworkInput.Channels);
        Tensor x = _convolution.Apply(kernels.reshape(-1, FloatEncoder.KernelLength)).relu_();
        x = _input.Apply(x.view(input.shape[0], -1));
        foreach ((Tensor taps, TorchLinear expand, TorchLinear project) in _blocks)
        {
            x = Filter(x, taps);
            x += project.Apply(expand.Apply(F.layer_norm(x, width)).relu_());
        }

        return _output.Apply(F.layer_norm(x, width));
    }

    /// <summary>A row for each step of a slice.</summary>
    public Tensor Forward(StepSequence sequence, int firstStep)
    {
        Tensor input = empty(PastSteps + ChainObjective.SliceSteps + FutureSteps, NetworkInput.StepLength);
        sequence.CopyInput(firstStep - PastSteps, ValuesOf(input));
        return Forward(input);
    }

    /// <summary>The same, with no gradient.</summary>
    public float[] Evaluate(StepSequence sequence, int firstStep)
    {
        using DisposeScope scope = NewDisposeScope();
        using IDisposable untracked = no_grad();
        return [.. ValuesOf(Forward(sequence, firstStep))];
    }

    public NetworkMaster ToMaster() => _master with
    {
        Encoder = _master.Encoder with
        {
            Convolution = _convolution.ToFloat(),
            Input = _input.ToFloat(),
            Blocks = Array.ConvertAll(_blocks, block =>
                new FloatBlock([.. ValuesOf(block.Taps)], block.Expand.ToFloat(), block.Project.ToFloat())),
        },
        Output = _output.ToFloat(),
    };

    /// <summary>As an image one pixel wide with its channels last, for which oneDNN has its fastest kernel.</summary>
    private static Tensor Filter(Tensor x, Tensor taps)
    {
        long width = x.shape[1];
        Tensor image = x.view(1, -1, 1, width).permute(0, 3, 1, 2), kernels = taps.permute(2, 1, 0).unsqueeze(3);
        return F.conv2d(image, kernels, groups: width).permute(0, 2, 3, 1).reshape(-1, width);
    }

    private TorchLinear Add(FloatLinear layer, bool isHidden) => new(layer, isHidden, Parameters);
}
