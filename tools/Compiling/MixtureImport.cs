using Earshot.Acoustics.Tied;
using Earshot.Tools.Sphinx;
using MathNet.Numerics.Statistics;

namespace Earshot.Tools.Compiling;

/// <summary>Quantisation of a phone model's states, with only the codebooks that they need.</summary>
internal sealed class MixtureImport
{
    /// <summary>
    /// No Gaussian is narrower than this share of its feature's median, which about one in 200 are. Lower leaves
    /// coarser means and precisions, and less room for the features.
    /// </summary>
    private const double NarrowestShare = 0.3;

    private const int LargestPrecision = (1 << Codebooks.PrecisionBits) - 1;

    /// <summary>A difference times a precision of 1 is this many times its deviations.</summary>
    private const double PrecisionUnit = 1 << (Codebooks.DeviationBits + Codebooks.PrecisionBits);

    private readonly int _size;

    public MixtureImport(PhoneModel model)
    {
        Model = model;
        _size = (model.Size + Codebooks.Lanes - 1) / Codebooks.Lanes * Codebooks.Lanes;
        Deviations = [.. Enumerable.Range(0, PhoneModel.FeatureCount).Select(MedianDeviation)];
        Gains = Array.ConvertAll(Deviations, usual => PrecisionUnit / LargestPrecision / (NarrowestShare * usual));
    }

    public PhoneModel Model { get; }

    /// <summary>Each feature's usual deviation within a Gaussian.</summary>
    public double[] Deviations { get; }

    /// <summary>The integer units in one unit of each feature.</summary>
    public double[] Gains { get; }

    /// <summary>Every state of the model under its own number, and then the pause.</summary>
    public int[] AllStates => [.. Enumerable.Range(0, PhoneChains.PauseStateOf(Model) + 1)];

    /// <summary>Where the model expects speech to lie on average, in each of the first stream's features.</summary>
    public double[] SpeechMean()
    {
        double[] sums = new double[Model.Width];
        double total = 0;
        IEnumerable<BasePhone> speech = Model.Phones.Phones.Where(phone => !phone.IsFiller);
        foreach (int state in speech.SelectMany(phone => phone.Chain.States))
        {
            for (int gaussian = 0; gaussian < Model.Size; gaussian++)
            {
                double weight = WeightOf(Model.WeightsOf(state)[gaussian]);
                int first = (Model.CodebookOf(state) * Model.StreamCount * Model.Size + gaussian) * Model.Width;
                total += weight;
                for (int i = 0; i < sums.Length; i++)
                {
                    sums[i] += weight * Model.Means.Values[first + i];
                }
            }
        }

        return Array.ConvertAll(sums, sum => total > 0 ? sum / total : 0);
    }

    /// <param name="states">The model's numbers of the states to keep, in their new order.</param>
    /// <param name="bridge">It makes features with the <see cref="Gains"/>.</param>
    public TiedMixtureModel Keep(int[] states, FeatureBridge bridge, int frameStep)
    {
        int[][] sources = Array.ConvertAll(states, SourcesOf);
        int[] codebooks = [.. sources.Select(own => Model.CodebookOf(own[0])).Distinct().Order()];
        return new TiedMixtureModel(
            bridge,
            frameStep,
            Quantize(codebooks),
            Array.ConvertAll(sources, own => (ushort)Array.BinarySearch(codebooks, Model.CodebookOf(own[0]))),
            bridge.Network.Length > 0 ? Array.ConvertAll(states, state => (ushort)ClassOf(state)) : [],
            [.. sources.SelectMany(MeanWeights)],
            [.. Enumerable.Range(0, byte.MaxValue + 1).Select(WeightQ24)]);
    }

    public int ClassOf(int state) => Model.Phones.ClassOfState[SourcesOf(state)[0]];

    /// <summary>The shape of <see cref="Codebooks"/> that has this precision and lies nearest the mean.</summary>
    public static short Pack(double mean, int precision) =>
        (short)(sbyte.CreateSaturating(Math.Round((mean - precision) / 256)) << 8 | precision);

    private static double WeightOf(int steps) => Math.Exp(-steps * MixtureWeights.Step);

    private static byte StepsOf(double weight) => (byte)Math.Round(-Math.Log(weight) / MixtureWeights.Step);

    private static int WeightQ24(int steps) =>
        (int)Math.Ceiling(Math.ScaleB(WeightOf(steps), TiedMixtureModel.WeightBits));

    private double MedianDeviation(int feature)
    {
        const double Smallest = 0.01;
        (int stream, int i) = Math.DivRem(feature, Model.Width);
        IEnumerable<float> variances =
            from codebook in Enumerable.Range(0, Model.CodebookCount)
            from gaussian in Enumerable.Range((codebook * Model.StreamCount + stream) * Model.Size, Model.Size)
            select Model.Variances[gaussian * Model.Width + i];
        return Math.Max(Math.Sqrt(variances.Median()), Smallest);
    }

    /// <summary>The pause is made of those states of silence that share a codebook with its middle one.</summary>
    private int[] SourcesOf(int state)
    {
        int[] silence = Model.Phones.Phones[Model.Phones.Silence].Chain.States;
        return state == PhoneChains.PauseStateOf(Model)
            ? [.. silence.Where(own => Model.CodebookOf(own) == Model.CodebookOf(silence[silence.Length / 2]))]
            : [state];
    }

    private byte[] MeanWeights(int[] states)
    {
        byte[] weights = new byte[Model.StreamCount * _size];
        weights.AsSpan().Fill(byte.MaxValue);
        for (int i = 0; i < Model.StreamCount * Model.Size; i++)
        {
            weights[i / Model.Size * _size + i % Model.Size] = states is [int only]
                ? Model.WeightsOf(only)[i]
                : StepsOf(states.Average(state => WeightOf(Model.WeightsOf(state)[i])));
        }

        return weights;
    }

    private Codebooks Quantize(int[] codebooks)
    {
        (int streamCount, int width) = (Model.StreamCount, Model.Width);
        short[] baseCostsQ4 = new short[codebooks.Length * streamCount * _size];
        short[] shapes = new short[baseCostsQ4.Length * width];
        for (int place = 0; place < baseCostsQ4.Length; place++)
        {
            (int book, int gaussian) = Math.DivRem(place, _size);
            (int codebook, int stream) = Math.DivRem(book, streamCount);
            (int row, int lane) = Math.DivRem(place, Codebooks.Lanes);
            int first = ((codebooks[codebook] * streamCount + stream) * Model.Size + gaussian) * width;

            // The cost comes from the rounded precisions, so each Gaussian still integrates to 1. Padding never counts.
            double cost = gaussian < Model.Size ? 0 : double.PositiveInfinity;
            for (int i = 0; i < width && gaussian < Model.Size; i++)
            {
                short shape =
                    Pack(Model.Means.Values[first + i], Model.Variances[first + i], Gains[stream * width + i]);
                shapes[(row * width + i) * Codebooks.Lanes + lane] = shape;
                cost += Math.Log((double)LargestPrecision / (byte)shape);
            }

            baseCostsQ4[place] = short.CreateSaturating(Math.Round(Math.ScaleB(cost, Codebooks.CostBits)));
        }

        return new Codebooks(streamCount, width, _size / Codebooks.Lanes, baseCostsQ4, shapes);
    }

    private static short Pack(double mean, double variance, double gain)
    {
        int precision = (int)Math.Clamp(Math.Round(PrecisionUnit / gain / Math.Sqrt(variance)), 1, LargestPrecision);
        return Pack(mean * gain, precision);
    }
}
