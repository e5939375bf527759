using System.Numerics.Tensors;

namespace Earshot.Tools.Nnet;

/// <summary>The forward and backward passes through a network, with their buffers. It is for one thread.</summary>
internal sealed class Backpropagation
{
    private readonly FloatLayer[] _layers;

    /// <summary>Where each layer's input and output lie. As on the device, one follows another.</summary>
    private readonly (Range Input, Range Output)[] _places;

    private readonly float[] _activations;
    private readonly float[] _gradients;

    public Backpropagation(FloatNetwork network)
    {
        _layers = network.Layers;
        int end = _layers[0].InputLength;
        _places = [.. _layers.Select(layer => ((end - layer.InputLength)..end, end..(end += layer.OutputLength)))];
        _activations = new float[end];
        _gradients = new float[end];
    }

    /// <summary>The caller fills it before the forward pass.</summary>
    public Span<float> Input => _activations.AsSpan(_places[0].Input);

    /// <summary>The objective's gradient by each output. The caller fills it before a backward pass.</summary>
    public Span<float> OutputGradient => _gradients.AsSpan(_places[^1].Output);

    /// <summary>Returns the last layer's rows.</summary>
    public ReadOnlySpan<float> Forward()
    {
        foreach ((FloatLayer layer, (Range input, Range output)) in _layers.Zip(_places))
        {
            layer.Forward(_activations.AsSpan(input), _activations.AsSpan(output));
        }

        return _activations.AsSpan(_places[^1].Output);
    }

    /// <summary>The backward pass of training: adds the gradient by the parameters to a network of sums.</summary>
    public void Accumulate(FloatNetwork sums)
    {
        Backward(lowestLayer: 1);
        foreach ((FloatLayer layer, (Range input, Range output)) in sums.Layers.Zip(_places))
        {
            layer.Accumulate(_activations.AsSpan(input), _gradients.AsSpan(output));
        }
    }

    /// <summary>The backward pass through a frozen integer network: returns the gradient by its input.</summary>
    /// <param name="workspace">As its own forward pass left it. A single layer has no ReLU, and needs none.</param>
    public ReadOnlySpan<float> InputGradient(ReadOnlySpan<short> workspace)
    {
        TensorPrimitives.ConvertChecked<short, float>(workspace, _activations);
        Backward(lowestLayer: 0);
        return _gradients.AsSpan(_places[0].Input);
    }

    private void Backward(int lowestLayer)
    {
        for (int i = _layers.Length - 1; i >= 0; i--)
        {
            (Range input, Range output) = _places[i];
            _layers[i].BackpropagateActivation(_activations.AsSpan(output), _gradients.AsSpan(output));
            if (i >= lowestLayer)
            {
                _layers[i].Backpropagate(_gradients.AsSpan(output), _gradients.AsSpan(input));
            }
        }
    }
}
