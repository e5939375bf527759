using Earshot.Acoustics.Tied;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tools.Compiling;
using Earshot.Tools.Nnet;
using Earshot.Tools.Quantization;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Bridging;

/// <summary>
/// The network of a <see cref="FeatureBridge"/> in floating point. Its outputs are corrections, in units of the
/// features' usual deviations, and then bonuses in log odds for the classes of states.
/// </summary>
internal sealed class BridgeNetwork
{
    /// <summary>An input of 1 is this many units of the cepstra: about their deviation.</summary>
    public const float InputUnitQ5 = 12 << Cepstra.FractionBits;

    /// <summary>The frames that pass through at once.</summary>
    public const int BlockFrames = 256;

    /// <summary>The frames seen on each side. More cost time and bytes in the first layer.</summary>
    private const int Context = 12;

    /// <summary>The outputs are padded to whole blocks of the matrix product.</summary>
    private const int BlockWidth = 16;

    private static readonly int[] HiddenWidths = [256, 256, 256];

    private readonly MixtureImport _import;
    private readonly int _outputCount;

    /// <summary>It corrects nothing yet. Its hidden layers have He's initialisation.</summary>
    public BridgeNetwork(MixtureImport import, Random random)
    {
        _import = import;
        _outputCount = PhoneModel.FeatureCount + import.Model.Phones.ClassCount;
        int inputCount = Cepstra.StackLength(Context) + NormalizedCepstra.SummaryLength;
        int[] widths = [inputCount, .. HiddenWidths, (_outputCount + BlockWidth - 1) & -BlockWidth];
        Network = new([.. widths.Zip(widths[1..], (inputs, width) => FloatNetwork.Dense(BlockFrames, inputs, width))]);
        Network.Initialize(HiddenWidths.Length, gain: 2, random);
        FeatureUnits = [.. import.Deviations.Zip(import.Gains, (usual, gain) => (float)(usual * gain))];
    }

    public FloatNetwork Network { get; }

    /// <summary>The integer units in a correction of 1.</summary>
    public float[] FeatureUnits { get; }

    /// <summary>Hidden values are in Q8, and their weights take 8 bits. A bonus becomes a cost.</summary>
    public FeatureBridge Quantize()
    {
        float[] outputUnits =
            [.. FeatureUnits, .. Enumerable.Repeat(-Fixed.OneQ8 / StateLoss.Scale, _outputCount - FeatureUnits.Length)];
        AffineMap[] layers =
        [
            .. HiddenWidths.Select((width, layer) =>
                Quantize(layer, [.. Enumerable.Repeat(Fixed.OneQ8, width)], sbyte.MaxValue, AffineMap.InputLimit)),
            Quantize(HiddenWidths.Length, outputUnits, short.MaxValue, short.MaxValue),
        ];
        FeatureBridge plain = PlainBridge.Create(_import);
        return new FeatureBridge(plain.UsualMeanQ5, plain.Plain, layers);
    }

    private AffineMap Quantize(int layer, float[] units, int largestWeight, int outputLimit)
    {
        double inputUnit = layer == 0 ? InputUnitQ5 : Fixed.OneQ8;
        FloatLayer own = Network.Layers[layer];
        IEnumerable<float[]> rows = own.Transpose().Chunk(own.Shape.InputCount);
        return MapQuantizer.Quantize(
            [.. rows.Zip(units, (row, unit) => Array.ConvertAll(row, weight => weight * unit / inputUnit))],
            [.. units.Select((unit, output) => (double)own.Biases[output] * unit)],
            largestWeight,
            outputLimit);
    }
}
