using Earshot.Acoustics.Gmm;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Graph;
using Earshot.Tools.Adaptation.Gradients;
using Earshot.Tools.Masters;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tests.Unit.Tools.Adaptation;

/// <summary>A model whose features are the cepstra themselves, and frames drawn from its own Gaussians.</summary>
internal static class ToyPlace
{
    public const int Width = Frames.CepstrumCount;
    public const double Deviation = 128;

    private const int WordCount = 8;
    private const int StatesPerWord = 6;
    private const int FramesPerState = 8;

    private static readonly AffineMap Dct = Model.BuiltIn.FrontEnd.Mfcc.Dct;

    public static Matrix<double> ToBands { get; } = MatrixOf(Dct).PseudoInverse();

    public static Model Model { get; } = CreateModel();

    public static Criterion Likelihood => new(LikelihoodWeight: 1, MmiWeight: 0);

    public static Matrix<double> MatrixOf(AffineMap map) => Matrix<double>.Build.Dense(
        map.OutputCount, map.InputCount, (row, i) => Math.ScaleB(map.Weights[row * map.InputCount + i], -map.Shift));

    public static Vector<double> VectorOf(IEnumerable<short> values) =>
        Vector<double>.Build.DenseOfEnumerable(values.Select(value => (double)value));

    public static Vector<double>[] MeansOf(Model model) =>
        [.. ((GmmModel)model.Acoustics).Mixtures.Means.Chunk(Width).Select(VectorOf)];

    public static Vector<double> RandomVector(double deviation, Random random) =>
        Vector<double>.Build.Dense(Width, _ => deviation * random.Gaussian());

    /// <summary>Each word many times over.</summary>
    /// <param name="frameOf">From a state's mean and a deviation from it to the cepstra that are heard.</param>
    public static BatchSampler Draw(Func<Vector<double>, Vector<double>, Vector<double>> frameOf)
    {
        (var random, Vector<double>[] means) = (new Random(2), MeansOf(Model));
        short[] BandsOf(int state) => Array.ConvertAll(
            (ToBands * frameOf(means[state], RandomVector(Deviation, random))).ToArray(), q => (short)Math.Round(q));

        AdaptationExample[] examples =
        [
            .. from take in Enumerable.Range(0, 50 * WordCount)
               let word = take % WordCount
               let frames = Enumerable.Range(word * StatesPerWord * FramesPerState, StatesPerWord * FramesPerState)
               select new AdaptationExample(
                   [.. frames.Select(frame => new BandFrame(BandsOf(frame / FramesPerState)))],
                   Model.Graph.Restrict([word])),
        ];
        return new BatchSampler(examples, examples.Sum(example => example.Frames.Length));
    }

    private static Model CreateModel()
    {
        const int StateCount = WordCount * StatesPerWord;
        var mixtures = new GmmSet(
            16,
            Width,
            [.. Enumerable.Repeat<ushort>(1, StateCount)],
            new short[StateCount],
            new Random(1).Shorts(StateCount * Width, -400, 400),
            [.. Enumerable.Repeat((short)((1 << 21) / Deviation), StateCount * Width)]);
        var identity = new AffineMap(
            [.. Enumerable.Range(0, Width * Width).Select(i => (short)(i % (Width + 1) == 0 ? 1024 : 0))],
            new short[Width],
            shift: 10,
            GmmSet.FeatureLimit);
        var graph = new DecodingGraph(
            2,
            [.. Enumerable.Range(0, WordCount).Select(word => new Arc(0, 1, word, StatesPerWord, 0))],
            [.. Enumerable.Range(0, StateCount).Select(state => new HmmState((ushort)state, 34, 532))]);
        return Model.BuiltIn.With(
            grammar: Model.BuiltIn.Grammar.With(graph), acoustics: new GmmModel(0, identity, mixtures, null));
    }
}
