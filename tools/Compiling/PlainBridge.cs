using Earshot.Acoustics.Tied;
using Earshot.Features;
using Earshot.Tools.Quantization;
using Earshot.Tools.Sphinx;

namespace Earshot.Tools.Compiling;

/// <summary>Sphinx's own features: mean-normalised MFCCs with their deltas and delta-deltas.</summary>
internal static class PlainBridge
{
    private const int CepstrumCount = PhoneModel.FeatureCount / 3;
    private const int Context = 3;

    /// <summary>The frames, counted from the present one, that make each third of the features.</summary>
    private static readonly (int Offset, int Sign)[][] Terms =
        [[(0, 1)], [(2, 1), (-2, -1)], [(3, 1), (-1, -1), (1, -1), (-3, 1)]];

    /// <summary>The mean of our cepstra over the speech of the training sentences, in quiet and in noise.</summary>
    private static short[] UsualMeanQ5 =>
        [-1048, 281, -254, 258, -292, -113, -266, -298, -29, -55, 31, 68, 37, 79, -5, -3];

    public static FeatureBridge Create(MixtureImport import) =>
        new(UsualMeanQ5, MapQuantizer.Quantize(Rows(import), Biases(import)), []);

    /// <summary>For each feature, its integer units for one of each value of a stack of frames.</summary>
    private static double[][] Rows(MixtureImport import) =>
    [
        .. import.Gains.Select((gain, feature) =>
        {
            double[] row = new double[Cepstra.StackLength(Context)];
            foreach ((int offset, int sign) in Terms[feature / CepstrumCount])
            {
                row[(Context + offset) * Frames.CepstrumCount + feature % CepstrumCount] =
                    sign * Math.ScaleB(gain, -Cepstra.FractionBits);
            }

            return row;
        }),
    ];

    /// <summary>Sphinx took pauses into its mean and we do not, so speech is moved to where the model has it.</summary>
    private static double[] Biases(MixtureImport import)
    {
        double[] mean = import.SpeechMean();
        return [.. import.Gains.Select((gain, feature) => feature < CepstrumCount ? mean[feature] * gain : 0)];
    }
}
