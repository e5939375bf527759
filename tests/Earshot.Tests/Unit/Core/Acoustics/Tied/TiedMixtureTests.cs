using Earshot.Acoustics;
using Earshot.Acoustics.Tied;
using Earshot.Features;
using Earshot.Tools.Compiling;
using Earshot.Tools.Masters;
using Earshot.Tools.Sphinx;

namespace Earshot.Tests.Unit.Core.Acoustics.Tied;

public sealed class TiedMixtureTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private readonly FeatureFrames _frames =
        new FeatureExtractor(Model.BuiltIn.FrontEnd, new RecognizerOptions()).Extract(Inputs.DriveWord(2));

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_vector_kernel_equals_the_scalar_one_at_any_values()
    {
        Stages.NeedVectors();
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            (int size, int width, int range) = (8 * random.Next(1, 6), random.Next(1, 40), short.MaxValue >> trial % 6);
            short[] costsQ4 = random.Shorts(size, 0, range), features = random.Shorts(8 * width, ~range, range);
            short[] shapes = [.. random.Shorts(size * width, ~range, range).Select(shape => (short)(shape & ~0x80))];
            short[] vector = new short[16], scalar = new short[16];

            Codebooks.FindVector(costsQ4, shapes, features, vector.AsSpan(..8), vector.AsSpan(8..));
            Codebooks.FindScalar(costsQ4, shapes, features, scalar.AsSpan(..8), scalar.AsSpan(8..));
            Assert.Equal(scalar, vector);
        }
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(5, 3)]
    [InlineData(394, 1)]
    public void Semi_continuous_tied_and_continuous_states_match_double_precision(int codebooks, int streams) =>
        Compare(new ToySphinx { CodebookCount = codebooks, StreamCount = streams }.Write(_scratch), everyNth: 7)
            .AssertWithin(rms: 0.5, worst: 2.5);

    [Fact]
    public void The_likely_states_of_the_US_English_model_match_all_its_Gaussians_in_double_precision() =>
        Compare(Inputs.PhoneModel, everyNth: 53).AssertWithin(rms: 0.7, worst: 5.5);

    [Fact]
    public void States_that_are_kept_for_a_second_pass_cost_the_same()
    {
        var import = new MixtureImport(PhoneModel.Read(new ToySphinx { CodebookCount = 5 }.Write(_scratch)));
        int[] states = [.. import.AllStates.SkipLast(1)];
        TiedMixtureModel model = import.Keep(states, PlainBridge.Create(import), frameStep: 2);
        IAcousticScorer plain = model.CreateScorer(Model.BuiltIn.FrontEnd.Math);
        IAcousticScorer keeping =
            model.CreateScorer(Model.BuiltIn.FrontEnd.Math, [0, 3, 3, 50, 51, states.Length - 1]);
        void AssertSame(params int[] asked) => Assert.All(Enumerable.Range(0, _frames.FramesReady), frame =>
            Assert.All(asked, state => Assert.Equal(plain.CostQ8(frame, state), keeping.CostQ8(frame, state))));

        for (int utterance = 0; utterance < 2; utterance++)
        {
            _frames.Cepstra[10 * utterance].Fill(500);
            plain.Load(_frames);
            keeping.Load(_frames);
            AssertSame(1, 200);
            AssertSame(0, 3, 50, 51, states.Length - 1);
        }
    }

    [Fact]
    public void The_plain_bridge_makes_the_differences_of_Sphinx()
    {
        var import = new MixtureImport(PhoneModel.Read(new ToySphinx().Write(_scratch)));
        double[][] features = FeaturesOf(import);
        double C(int frame, int i) => _frames.Cepstra[frame][i] / 32.0;
        for (int t = 0; t < features.Length; t++)
        {
            for (int i = 0; i < 13; i++)
            {
                Assert.Equal(C(t, i) - C(0, i), features[t][i] - features[0][i], tolerance: 0.02);
                Assert.Equal(C(t + 2, i) - C(t - 2, i), features[t][13 + i], tolerance: 0.02);
                double second = C(t + 3, i) - C(t - 1, i) - (C(t + 1, i) - C(t - 3, i));
                Assert.Equal(second, features[t][26 + i], tolerance: 0.02);
            }
        }
    }

    private static double ReferenceCost(PhoneModel model, int state, double[] features) =>
        Enumerable.Range(0, model.StreamCount).Sum(stream => -Math.Log(Enumerable.Range(0, model.Size).Sum(gaussian =>
        {
            int first = ((model.CodebookOf(state) * model.StreamCount + stream) * model.Size + gaussian) * model.Width;
            double cost = model.WeightsOf(state)[stream * model.Size + gaussian] * MixtureWeights.Step;
            for (int i = 0; i < model.Width; i++)
            {
                double variance = Math.Max(model.Variances[first + i], 1e-4);
                double distance = features[stream * model.Width + i] - model.Means.Values[first + i];
                cost += (distance * distance / variance + Math.Log(variance)) / 2;
            }

            return Math.Exp(-cost);
        })));

    /// <summary>Costs hold up to a constant, and matter only near a frame's best.</summary>
    private Errors Compare(string folder, int everyNth)
    {
        var import = new MixtureImport(PhoneModel.Read(folder));
        int[] states = [.. import.AllStates.SkipLast(1).Where(state => state % everyNth == 0)];
        IAcousticScorer scorer =
            import.Keep(states, PlainBridge.Create(import), frameStep: 1).CreateScorer(Model.BuiltIn.FrontEnd.Math);
        scorer.Load(_frames);
        List<double> differences = [];
        foreach ((int frame, double[] features) in FeaturesOf(import).Index().Where(each => each.Index % 4 == 0))
        {
            double[] costs = Array.ConvertAll(states, state => ReferenceCost(import.Model, state, features));
            differences.AddRange(costs.Index().Where(cost => cost.Item < costs.Min() + 10)
                .Select(cost => scorer.CostQ8(frame, cost.Index) / 256.0 - cost.Item));
        }

        (var errors, double constant) = (new Errors(), differences.Average());
        differences.ForEach(difference => errors.Add(difference - constant));
        return errors;
    }

    private double[][] FeaturesOf(MixtureImport import)
    {
        FeatureBridge bridge = PlainBridge.Create(import);
        var normalized = new NormalizedCepstra(_frames.FramesReady);
        normalized.Load(_frames.Cepstra, bridge.UsualMeanQ5);
        short[] features = new short[PhoneModel.FeatureCount];
        return
        [
            .. Enumerable.Range(0, normalized.FrameCount).Select(frame =>
            {
                bridge.Apply(normalized, [frame], new short[bridge.WorkspaceLength], features);
                return features.Zip(import.Gains, (value, gain) => value / gain).ToArray();
            }),
        ];
    }
}
