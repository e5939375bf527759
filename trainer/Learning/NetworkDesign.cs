using Earshot.Acoustics.Neural;
using Earshot.Tools.Neural;
using MathNet.Numerics.Distributions;

namespace Earshot.Trainer.Learning;

/// <summary>The sizes of a new network, and its first weights. docs/network.md compares other designs.</summary>
/// <param name="Width">That of the residual stream. A block's hidden layer is twice as wide.</param>
internal sealed record NetworkDesign(int Width = 128, int Blocks = 10)
{
    private const int Filters = 32;
    private const int Taps = 7;

    /// <summary>Each of so many first blocks looks a step ahead. More hears better, and answers later.</summary>
    private const int LookAheadSteps = 6;

    /// <summary>
    /// He's gain for a ReLU. Branches and outputs start small, so the network starts near the identity.
    /// </summary>
    private const double ReluGain = 1.4, BranchGain = 0.3, OutputGain = 0.1;

    public FloatEncoder CreateEncoder(Random random) => new(
        Linear(Filters, FloatEncoder.KernelLength, ReluGain, random),
        Linear(Width, Filters * Encoder.PositionCount, 1, random),
        [
            .. Enumerable.Range(0, Blocks).Select(block => new FloatBlock(
                Filter(delay: block < LookAheadSteps ? 1 : 0, random),
                Linear(2 * Width, Width, ReluGain, random),
                Linear(Width, 2 * Width, BranchGain, random))),
        ],
        Math.Min(LookAheadSteps, Blocks));

    public FloatLinear CreateOutput(int count, Random random) => Linear(count, Width, OutputGain, random);

    private static FloatLinear Linear(int outputs, int inputs, double gain, Random random) => new(
        [.. Normal.Samples(random, 0, gain / Math.Sqrt(inputs)).Take(outputs * inputs).Select(value => (float)value)],
        new float[outputs]);

    private float[] Filter(int delay, Random random) =>
    [
        .. Normal.Samples(random, 0, 0.1).Take(Taps * Width)
            .Select((value, i) => (float)value + (i / Width == Taps - 1 - delay ? 0.9f : 0)),
    ];
}
