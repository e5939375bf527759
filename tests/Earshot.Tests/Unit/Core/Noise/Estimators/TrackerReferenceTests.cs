using Earshot.Compensation;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Noise.Estimators;
using Earshot.Tests.Reference;

namespace Earshot.Tests.Unit.Core.Noise.Estimators;

/// <summary>Each tracker against its double-precision form, on a word in a car and a hiss that swells.</summary>
public class TrackerReferenceTests
{
    private static readonly FrontEnd Features = Model.BuiltIn.FrontEnd;

    private readonly Utterance _utterance;
    private readonly short[] _channelQ8 = new short[Frames.BandStride];
    private readonly int[] _sounding;
    private readonly double _level;
    private readonly double[][] _frames;
    private readonly Normal[] _start;

    public TrackerReferenceTests()
        : this(seed: 1)
    {
    }

    private TrackerReferenceTests(int seed)
    {
        _utterance = Swelling(seed);
        _sounding = [.. Enumerable.Range(0, _utterance.FrameCount).Where(frame => !_utterance[frame].IsSilent)];
        _level = SpeechLevel.MeasureQ8(_utterance, Features.Math) / 256.0;
        _frames = Array.ConvertAll(_sounding, frame => Relative(_utterance[frame].BandsQ8));
        NoisyFrame first = _utterance[_sounding[0]];
        _start =
            [.. Relative(first.NoiseMeanQ8).Zip(Stages.FromQ8(first.NoiseDeviationQ8), (m, d) => new Normal(m, d))];
    }

    [Fact]
    public void Gated()
    {
        var backward = new ReferenceNoiseTracker();
        double[][] expected = Array.ConvertAll(_sounding, frame => Relative(_utterance[frame].NoiseMeanQ8));
        for (int i = expected.Length - 1; i >= 0; i--)
        {
            backward.Update(_frames[i]);
            expected[i] = [.. expected[i].Zip(backward.Mean, ReferenceSequential.Meet)];
        }

        Estimate(new(TrackerKind.Gated), expected).AssertWithin(rms: 0.03, worst: 0.2);
    }

    [Fact]
    public void First_frames() =>
        AssertSteady(TrackerKind.FirstFrames, ReferenceSteadyNoise.FirstFrames(_frames), rms: 0.02, worst: 0.03);

    [Fact]
    public void Em()
    {
        double LevelUnder(Normal[] noise)
        {
            Utterance copy = Swelling(seed: 1);
            short[] meanQ8 = Array.ConvertAll(noise, own => (short)Math.Round(256 * (own.Mean + _level)));
            Array.ForEach(_sounding, frame => meanQ8.CopyTo(copy.NoiseMeanQ8(frame)));
            return SpeechLevel.MeasureQ8(copy, Features.Math) / 256.0 - _level;
        }

        AssertSteady(
            TrackerKind.Em, ReferenceSteadyNoise.Em(_frames, Features.Prior, LevelUnder), rms: 0.04, worst: 0.12);
    }

    [Theory]
    [InlineData(0.86, 1)]
    [InlineData(0.95, 0.5)]
    [InlineData(0.995, 2)]
    public void Proximal(double forgetting, double relaxation)
    {
        var settings = new TrackerSettings(TrackerKind.Proximal)
        {
            ForgettingQ15 = (int)(forgetting * 32768),
            RelaxationQ8 = (int)(relaxation * 256),
        };
        var reference = new ReferenceProximal(_start, settings);
        double[][] expected = ReferenceSequential.BothWays(
            _frames.Length, i => reference.Update(_frames[i], reference.Weigh(_frames[i], Features.Prior)));

        Estimate(settings, expected).AssertWithin(rms: 0.02, worst: 0.06);
        Differences(Stages.FromQ8(_channelQ8), reference.Channel).AssertWithin(rms: 0.02, worst: 0.06);
    }

    [Fact]
    public void Proximal_with_the_posteriors_that_the_search_gave()
    {
        var settings = new TrackerSettings(TrackerKind.ProximalSearch);
        var search = new Recorder(new SearchPosteriors(Model.BuiltIn));
        Features.CreateEstimator(settings, search).Estimate(_utterance, _channelQ8);
        var reference = new ReferenceProximal(_start, settings);

        Against(ReferenceSequential.BothWays(_frames.Length, i => reference.Update(_frames[i], search.Given.Dequeue())))
            .AssertWithin(rms: 0.02, worst: 0.06);
        Assert.Empty(search.Given);
    }

    [Fact]
    public void One_particles_filter()
    {
        short[] Q8(IEnumerable<double> values) => [.. values.Select(value => (short)Math.Round(256 * value))];
        var particle = new Particle(Q8(_start.Select(own => own.Mean)));
        var reference = ReferenceParticle.At(_start, 0);
        Errors means = new(), costs = new();
        foreach (double[] bands in _frames)
        {
            int k = ReferenceMmse.Choose(bands, _start, Features.Prior, 1)[0];
            particle.Hear(
                Q8(bands), Features.Prior.Components[k], Q8(_start.Select(own => own.Deviation)), Features.Math);
            reference = reference.Hear(bands, k, Features.Prior, _start);
            costs.Add(particle.CostQ8 / 256.0 - reference.Cost);
            for (int band = 0; band < Frames.BandCount; band++)
            {
                means.Add(Errors.DecibelsPerNat * (particle.MeanQ16[band] / 65536.0 - reference.Mean[band]));
            }
        }

        means.AssertWithin(rms: 0.01, worst: 0.04);
        costs.AssertWithin(rms: 0.08, worst: 0.15);
    }

    [Fact]
    public void Particles()
    {
        // One run can stray from another for a while, so this takes several words.
        double decibels = Enumerable.Range(1, 16).Average(seed =>
        {
            var input = new TrackerReferenceTests(seed);
            double[] differences = [.. input.OwnParticles().Zip(input.ReferenceParticles(seed), (a, b) => a - b)];
            return Errors.DecibelsPerNat * Math.Sqrt(differences.Average(difference => difference * difference));
        });

        Assert.InRange(decibels, 0, 0.25);
    }

    private static Utterance Swelling(int seed)
    {
        short[] word = Inputs.DriveWord((seed + 1) % 8)[4000..20000], hiss = Signals.Noise(word.Length, 150, seed);
        return Stages.UtteranceOf(
            Signals.Make(word.Length, i => word[i] + hiss[i] * Math.Pow(3, (double)i / word.Length)));
    }

    private static Errors Differences(IEnumerable<double> own, IEnumerable<double> expected)
    {
        var decibels = new Errors();
        foreach ((double a, double b) in own.Zip(expected))
        {
            decibels.Add(Errors.DecibelsPerNat * (a - b));
        }

        return decibels;
    }

    private double[] ReferenceParticles(int seed)
    {
        var reference = new ReferenceParticles(_start, Features.Prior, seed);
        return [.. ReferenceSequential.BothWays(_frames.Length, i => reference.Update(_frames[i])).SelectMany(y => y)];
    }

    private double[] OwnParticles()
    {
        Features.CreateEstimator(new(TrackerKind.Particles), null).Estimate(_utterance, _channelQ8);
        return [.. _sounding.SelectMany(frame => Relative(_utterance[frame].NoiseMeanQ8))];
    }

    private void AssertSteady(TrackerKind kind, Normal[] expected, double rms, double worst)
    {
        Estimate(new(kind), Array.ConvertAll(_frames, _ => Bands.Each(band => expected[band].Mean)))
            .AssertWithin(rms, worst);
        Differences(Stages.FromQ8(_utterance[_sounding[^1]].NoiseDeviationQ8), expected.Select(own => own.Deviation))
            .AssertWithin(rms, worst);
    }

    private Errors Estimate(TrackerSettings settings, double[][] expected)
    {
        Features.CreateEstimator(settings, null).Estimate(_utterance, _channelQ8);
        return Against(expected);
    }

    private Errors Against(double[][] expected) => Differences(
        _sounding.SelectMany(frame => Relative(_utterance[frame].NoiseMeanQ8)), expected.SelectMany(bands => bands));

    private double[] Relative(ReadOnlySpan<short> bandsQ8) => Array.ConvertAll(Stages.FromQ8(bandsQ8), y => y - _level);

    private sealed class Recorder(IPosteriorSource source) : IPosteriorSource
    {
        public Queue<(Normal[] Speech, double Probability)[]> Given { get; } = [];

        public void Load(Utterance utterance) => source.Load(utterance);

        public ReadOnlySpan<Posterior> PosteriorsOf(int frame, NoisyFrame heard, ReadOnlySpan<short> channelQ8)
        {
            Posterior[] posteriors = [.. source.PosteriorsOf(frame, heard, channelQ8)];
            Given.Enqueue(
                Array.ConvertAll(posteriors, each => (Normal.Of(each.Speech), each.ProbabilityQ15 / 32768.0)));
            return posteriors;
        }
    }
}
