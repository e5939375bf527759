using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Nnet;
using Earshot.Serialization;

namespace Earshot.Acoustics.Neural;

/// <summary>A residual block: x ← Memory(x), and then x ← x + Project(ReLU(Expand(LayerNorm(x)))).</summary>
internal sealed record MemoryBlock(MemoryFilter Memory, Int8Linear Expand, SparseInputLinear Project);

/// <summary>
/// The streaming network, up to its output layer: from a <see cref="NetworkInput"/> to an embedding for each step. A
/// convolution over the bands and a linear layer feed a stack of <see cref="MemoryBlock"/>s.
/// </summary>
internal sealed class Encoder
{
    public const int MaxBlocks = 64;

    /// <summary>240 ms, and the window's overhang.</summary>
    public const int MaxLookAheadSteps = 7;

    /// <summary>The convolution sees about 700 mel at a time: a formant and its flanks.</summary>
    public const int KernelBands = 5, StrideBands = 2;

    public const int PositionCount = (Frames.BandCount - KernelBands) / StrideBands + 1;

    /// <summary>Its weights pad a position's inputs to whole vectors with zeros.</summary>
    public const int KernelLength = (KernelBands * NetworkInput.Channels + Simd.ShortLanes - 1) & -Simd.ShortLanes;

    public Encoder(Int8Linear convolution, SparseInputLinear input, MemoryBlock[] blocks, int lookAheadSteps)
    {
        Require.That(convolution.InputCount == KernelLength, "size of the convolution");
        Require.That(input.InputCount == PositionCount * convolution.OutputCount, "size of the input layer");
        Require.That(input.OutputCount <= LayerNorm.MaxWidth, "width of the network");
        Require.Within(blocks.Length, 1, MaxBlocks, "number of blocks");
        Require.Within(lookAheadSteps, 0, MaxLookAheadSteps, "look-ahead");
        foreach ((MemoryFilter memory, Int8Linear expand, SparseInputLinear project) in blocks)
        {
            int width = input.OutputCount;
            Require.That(memory.Width == width && expand.InputCount == width, "size of a block");
            Require.That(project.InputCount == expand.OutputCount && project.OutputCount == width, "size of a block");
        }

        (Convolution, Input, Blocks, LookAheadSteps) = (convolution, input, blocks, lookAheadSteps);
    }

    public Int8Linear Convolution { get; }

    public SparseInputLinear Input { get; }

    public MemoryBlock[] Blocks { get; }

    /// <summary>The embedding of a step comes out this many steps after it went in.</summary>
    public int LookAheadSteps { get; }

    public int Width => Input.OutputCount;

    /// <summary>The steps that an embedding depends on.</summary>
    public int ContextSteps => 1 + Blocks.Sum(block => block.Memory.TapsQ12.Length / Width - 1);

    public int WeightCount => Convolution.Weights.Length + Input.Weights.Length
        + Blocks.Sum(block => block.Memory.TapsQ12.Length + block.Expand.Weights.Length + block.Project.Weights.Length);

    public static Encoder Read(FieldReader fields)
    {
        (int lookAheadSteps, int blockCount) = (fields.Int(), fields.Int());
        Require.Within(blockCount, 1, MaxBlocks, "number of blocks");
        (Int8Linear convolution, SparseInputLinear input) = (Int8Linear.Read(fields), SparseInputLinear.Read(fields));
        var blocks = new MemoryBlock[blockCount];
        for (int i = 0; i < blocks.Length; i++)
        {
            MemoryFilter memory = MemoryFilter.Read(fields, input.OutputCount);
            blocks[i] = new(memory, Int8Linear.Read(fields), SparseInputLinear.Read(fields));
        }

        return new Encoder(convolution, input, blocks, lookAheadSteps);
    }

    public void Write(SectionWriter file)
    {
        file.Ints(LookAheadSteps, Blocks.Length);
        Convolution.Write(file);
        Input.Write(file);
        foreach (MemoryBlock block in Blocks)
        {
            block.Memory.Write(file);
            block.Expand.Write(file);
            block.Project.Write(file);
        }
    }
}
