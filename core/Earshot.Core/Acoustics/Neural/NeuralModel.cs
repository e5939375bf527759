using Earshot.FixedPoint;
using Earshot.Nnet;
using Earshot.Serialization;

namespace Earshot.Acoustics.Neural;

/// <summary>
/// A hybrid acoustic model: a streaming network whose outputs are the pdfs' log likelihoods, up to a constant in each
/// step. They need no softmax, so only those are computed that a search asks for.
/// </summary>
internal sealed class NeuralModel : IAcousticModel
{
    public const string Tag = "NNET";

    /// <param name="output">From an embedding to the log likelihoods, in Q8.</param>
    public NeuralModel(Encoder encoder, Int8Linear output)
    {
        Require.That(output.InputCount == encoder.Width, "size of the output layer");
        (Encoder, Output) = (encoder, output);
    }

    public Encoder Encoder { get; }

    public Int8Linear Output { get; }

    public int StateCount => Output.OutputCount;

    public int SubsamplingFactor => NetworkInput.StepFrames;

    public int FormatVersion => 2;

    public bool IsNoiseAware => true;

    public int EmbeddingWidth => Encoder.Width;

    public string? CompensatorObstacle => null;

    public static NeuralModel Read(SectionReader file) => new(Encoder.Read(file[Tag]), Int8Linear.Read(file[Tag]));

    public void Write(SectionWriter file) => file.Section(Tag, () =>
    {
        Encoder.Write(file);
        Output.Write(file);
    });

    public AcousticModelSummary Describe()
    {
        int weightCount = Encoder.WeightCount + Output.Weights.Length;
        return new(
            $"a network of {weightCount} weights of 8 bits in {Encoder.Blocks.Length} blocks, for {StateCount} states",
            Bits: 8,
            Encoder.Width,
            (Encoder.ContextSteps - 1) * NetworkInput.StepFrames + NetworkInput.WindowFrames)
        {
            Weights = weightCount,
            LookAheadFrames = (Encoder.LookAheadSteps + 1) * NetworkInput.StepFrames - 1,
        };
    }

    public IAcousticScorer CreateScorer(LogMath math, int[]? secondPassStates = null) => new NeuralScorer(this, math);

    public IStreamingScorer CreateStreamingScorer(LogMath math) => new StreamingNeuralScorer(this, math);
}
