using Earshot.Acoustics;
using Earshot.Acoustics.Gmm;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Tests.Reference;

namespace Earshot.Tests.Unit.Core.Acoustics.Gmm;

public class LogAddScorerTests
{
    private static readonly FrontEnd Features = Model.BuiltIn.FrontEnd;
    private static readonly GmmModel Acoustics = (GmmModel)Model.BuiltIn.Acoustics;

    private readonly FeatureFrames _frames =
        Features.CreatePlainPipeline().Process(Stages.UtteranceOf(Inputs.DriveWord(2)));
    private readonly LogAddScorer _scorer = new(Acoustics, Features.Mfcc.Dct, Features.Math);

    [Fact]
    public void With_no_noise_the_scores_are_the_models_own()
    {
        IAcousticScorer plain = Acoustics.CreateScorer(Features.Math);
        plain.Load(_frames);
        _scorer.Load(_frames);
        _scorer.SetEnvironment([.. Enumerable.Repeat<short>(-8000, 25)], new short[25]);

        Assert.All(Enumerable.Range(0, Acoustics.StateCount), state =>
            Assert.Equal(plain.CostQ8(90, state), _scorer.CostQ8(90, state)));
    }

    [Fact]
    public void In_noise_and_a_channel_they_match_the_reference()
    {
        var nats = new Errors();
        _scorer.Load(_frames);
        foreach (int frame in (int[])[40, 85, 95])
        {
            short[] noiseQ8 = Signals.Make(25, band => -8 * frame - 20 * band);
            short[] channelQ8 = Signals.Make(25, band => 8 * band - 100);
            noiseQ8 = frame == 85 ? noiseQ8.Scaled(2) : noiseQ8;
            _scorer.SetEnvironment(noiseQ8, channelQ8);
            for (int state = 1; state < Acoustics.StateCount; state += 5)
            {
                double expected = ReferenceCost(frame, state, noiseQ8, channelQ8);
                nats.Add((_scorer.CostQ8(frame, state) / 256.0 - expected) / Math.Max(expected / 50, 1));
            }
        }

        nats.AssertWithin(rms: 0.05, worst: 0.15);
    }

    [Fact]
    public void The_spectra_of_a_frames_features_are_near_its_bands()
    {
        var utterance = Stages.UtteranceOf(Inputs.DriveWord(2));
        var pipeline = Features.CreatePipeline(new RecognizerOptions());
        FeatureFrames frames = pipeline.Process(utterance);
        short[] features = new short[Acoustics.Mixtures.Dimensions];
        short[] stackQ8 = new short[Acoustics.Spectra!.OutputCount];
        var decibels = new Errors();
        for (int frame = 60; frame < 120; frame++)
        {
            Acoustics.Projection.Apply(frames.Cepstra.Stack(frame, Acoustics.Context), features);
            Acoustics.Spectra.Apply(features, stackQ8);
            Span<short> bandsQ8 = frames[frame].CompensatedBandsQ8;
            decibels.Add(Errors.DecibelsPerNat
                * (Stages.FromQ8(stackQ8.AsSpan(Acoustics.Context * 25)).Average() - Stages.FromQ8(bandsQ8).Average()));
        }

        decibels.AssertWithin(rms: 4.5, worst: 12);
    }

    /// <summary>A map in double precision, without its biases.</summary>
    private static double[] Apply(AffineMap map, double[] inputs) =>
        [.. map.Weights.Chunk(map.InputCount).Select(row => row.Zip(inputs, (w, x) => w * x).Sum() / (1 << map.Shift))];

    private double ReferenceCost(int frame, int state, short[] noiseQ8, short[] channelQ8)
    {
        GmmSet mixtures = Acoustics.Mixtures;
        short[] features = new short[mixtures.Dimensions];
        Acoustics.Projection.Apply(_frames.Cepstra.Stack(frame, Acoustics.Context), features);
        double CostOf(int gaussian)
        {
            int at = gaussian * features.Length;
            double[] mean = [.. mixtures.Means[at..(at + features.Length)].Select(value => (double)value)];
            IEnumerable<double> liftsQ8 = Apply(Acoustics.Spectra!, mean)
                .Zip(Acoustics.Spectra!.Biases, (sumQ8, biasQ8) => sumQ8 + biasQ8)
                .Select((cleanQ8, i) => channelQ8[i % 25] + 256 * Bands.LogAdd(0, (noiseQ8[i % 25] - cleanQ8) / 256));
            double[] liftsQ5 = [.. liftsQ8.Chunk(25).SelectMany(own => Apply(Features.Mfcc.Dct, own))];
            double[] moves = Apply(Acoustics.Projection, liftsQ5);
            return mixtures.BaseCostsQ8[gaussian] / 256.0 + features
                .Select((x, i) => (x - Math.Clamp(mean[i] + moves[i], -2047, 2047)) * mixtures.PrecisionsQ15[at + i])
                .Sum(zQ21 => Math.Pow(zQ21 / (1 << 21), 2) / 2);
        }

        return -Enumerable.Range(mixtures.FirstComponentOf(state), mixtures.ComponentCounts[state])
            .Select(gaussian => -CostOf(gaussian)).Aggregate(Bands.LogAdd);
    }
}
