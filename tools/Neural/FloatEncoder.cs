using Earshot.Acoustics.Neural;
using Earshot.FixedPoint;
using Earshot.Nnet;
using Earshot.Serialization;

namespace Earshot.Tools.Neural;

/// <summary>A <see cref="MemoryBlock"/> in floating point.</summary>
/// <param name="Taps">By tap, from the oldest, and then by channel.</param>
internal sealed record FloatBlock(float[] Taps, FloatLinear Expand, FloatLinear Project);

/// <summary>An <see cref="Encoder"/> in floating point. Its convolution's rows are not padded.</summary>
internal sealed record FloatEncoder(FloatLinear Convolution, FloatLinear Input, FloatBlock[] Blocks, int LookAheadSteps)
{
    /// <summary>Its input is in units of 2 nats, which gives that about unit variance.</summary>
    public const int InputBits = 9;

    public const int KernelLength = Encoder.KernelBands * NetworkInput.Channels;

    public int Width => Input.OutputCount;

    public static FloatEncoder Read(FieldReader fields)
    {
        (int lookAheadSteps, int blockCount) = (fields.Int(), fields.Int());
        Require.Within(blockCount, 1, Encoder.MaxBlocks, "number of blocks");
        return new FloatEncoder(
            FloatLinear.Read(fields),
            FloatLinear.Read(fields),
            [
                .. Enumerable.Range(0, blockCount)
                    .Select(
                        _ => new FloatBlock(fields.Array<float>(), FloatLinear.Read(fields), FloatLinear.Read(fields))),
            ],
            lookAheadSteps).Checked();
    }

    public void Write(SectionWriter file)
    {
        file.Ints(LookAheadSteps, Blocks.Length);
        Convolution.Write(file);
        Input.Write(file);
        foreach (FloatBlock block in Blocks)
        {
            file.Array(block.Taps);
            block.Expand.Write(file);
            block.Project.Write(file);
        }
    }

    /// <summary>Checks that the parts fit together, and that the integer core can hold them.</summary>
    private FloatEncoder Checked()
    {
        static bool Fits(int inputCount) => inputCount % Simd.ShortLanes == 0 && inputCount <= Int8Linear.MaxInputs;

        Require.That(Convolution.InputCount == KernelLength, "size of the convolution");
        Require.That(Input.InputCount == Encoder.PositionCount * Convolution.OutputCount, "size of the input layer");
        Require.That(Fits(Input.InputCount) && Fits(Width) && Width <= LayerNorm.MaxWidth, "width of the network");
        Require.Within(LookAheadSteps, 0, Encoder.MaxLookAheadSteps, "look-ahead");
        foreach ((float[] taps, FloatLinear expand, FloatLinear project) in Blocks)
        {
            Require.That(
                taps.Length % Width == 0 && taps.All(tap => Math.Abs(tap) <= FloatLinear.LargestValue), "filter");
            Require.Within(taps.Length / Width, 1, MemoryFilter.MaxTaps, "filter size");
            Require.That(expand.InputCount == Width && project.OutputCount == Width, "size of a block");
            Require.That(project.InputCount == expand.OutputCount && Fits(project.InputCount), "size of a block");
        }

        return this;
    }
}
