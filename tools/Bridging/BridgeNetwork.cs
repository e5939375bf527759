using Earshot.Acoustics.Tied;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Compiling;
using Earshot.Tools.Quantization;
using Earshot.Tools.Sphinx;
using MathNet.Numerics.Distributions;

namespace Earshot.Tools.Bridging;

/// <summary>
/// The network of a <see cref="FeatureBridge"/> in floating point. Its outputs are corrections, in units of the
/// features' usual deviations, and then bonuses in log odds for the classes of states.
/// </summary>
internal sealed class BridgeNetwork
{
    /// <summary>An input of 1 is this many units of the cepstra: about their deviation.</summary>
    public const float InputUnitQ5 = 12 << Cepstra.FractionBits;

    /// <summary>The frames seen on each side. More cost time and bytes in the first layer.</summary>
    private const int Context = 12;

    /// <summary>The outputs are padded to whole blocks of the matrix product.</summary>
    private const int BlockWidth = 16;

    private static readonly int[] HiddenWidths = [256, 256, 256];

    private readonly MixtureImport _import;
    private readonly int _outputCount;

    /// <summary>All zeros.</summary>
    public BridgeNetwork(MixtureImport import)
    {
        _import = import;
        _outputCount = PhoneModel.FeatureCount + import.Model.Phones.ClassCount;
        int inputCount = Cepstra.StackLength(Context) + NormalizedCepstra.SummaryLength;
        Widths = [inputCount, .. HiddenWidths, (_outputCount + BlockWidth - 1) & -BlockWidth];
        Parameters = new float[StartOf(LayerCount)];
        FeatureUnits = [.. import.Deviations.Zip(import.Gains, (usual, gain) => (float)(usual * gain))];
    }

    /// <summary>The number of inputs, and then each layer's outputs.</summary>
    public int[] Widths { get; }

    public int LayerCount => Widths.Length - 1;

    /// <summary>Each layer's weights, a row for each input, and then its biases.</summary>
    public float[] Parameters { get; }

    /// <summary>The integer units in a correction of 1.</summary>
    public float[] FeatureUnits { get; }

    /// <summary>It corrects nothing yet. Its hidden layers have random weights that keep the signal's size.</summary>
    public static BridgeNetwork Untrained(MixtureImport import, Random random)
    {
        var network = new BridgeNetwork(import);
        for (int layer = 0; layer < HiddenWidths.Length; layer++)
        {
            foreach (ref float weight in network.Weights(layer))
            {
                weight = (float)Normal.Sample(random, 0, Math.Sqrt(2.0 / network.Widths[layer]));
            }
        }

        return network;
    }

    public Span<float> Weights(int layer) => Parameters.AsSpan(StartOf(layer), Widths[layer] * Widths[layer + 1]);

    public Span<float> Biases(int layer) =>
        Parameters.AsSpan(StartOf(layer + 1) - Widths[layer + 1], Widths[layer + 1]);

    /// <summary>Hidden values are in Q8, and their weights take 8 bits. A bonus becomes a cost.</summary>
    public FeatureBridge Quantize()
    {
        float[] outputUnits =
            [.. FeatureUnits, .. Enumerable.Repeat(-Fixed.OneQ8 / StateLoss.Scale, _outputCount - FeatureUnits.Length)];
        AffineMap[] layers =
        [
            .. HiddenWidths.Select((width, layer) =>
                Quantize(layer, [.. Enumerable.Repeat(Fixed.OneQ8, width)], sbyte.MaxValue, AffineMap.InputLimit)),
            Quantize(LayerCount - 1, outputUnits, short.MaxValue, short.MaxValue),
        ];
        FeatureBridge plain = PlainBridge.Create(_import);
        return new FeatureBridge(plain.UsualMeanQ5, plain.Plain, layers);
    }

    private int StartOf(int layer) => layer == 0 ? 0 : StartOf(layer - 1) + (Widths[layer - 1] + 1) * Widths[layer];

    private AffineMap Quantize(int layer, float[] units, int largestWeight, int outputLimit)
    {
        double inputUnit = layer == 0 ? InputUnitQ5 : Fixed.OneQ8;
        double[] Row(float unit, int output) =>
        [
            .. Enumerable.Range(0, Widths[layer])
                .Select(input => Weights(layer)[input * Widths[layer + 1] + output] * unit / inputUnit),
        ];

        return MapQuantizer.Quantize(
            [.. units.Select(Row)],
            [.. units.Select((unit, output) => (double)Biases(layer)[output] * unit)],
            largestWeight,
            outputLimit);
    }
}
