using Earshot.Decoding;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.Noise.Estimators;
using Earshot.Tests.Reference;

namespace Earshot.Tests.Unit.Core.Noise.Estimators;

public class TrackerTests
{
    private const int Rate = Signals.Rate;

    private static readonly short[] Hiss = Signals.Noise(3 * Rate, 100, seed: 1);

    public static TheoryData<string> Kinds => [.. Enum.GetNames<TrackerKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Each_hears_the_drive_whatever_came_before_and_allocates_nothing_per_frame(string kind)
    {
        var recognizer = new Recognizer(Model.BuiltIn, new RecognizerOptions { Tracker = Settings(kind) });
        var heard = new List<Recognition>(16);
        recognizer.Recognized += (_, recognition) => heard.Add(recognition);
        recognizer.Accept(Inputs.Drive);
        recognizer.Finish();
        long before = GC.GetAllocatedBytesForCurrentThread();
        recognizer.Accept(Inputs.Drive);
        recognizer.Finish();

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 1, 800 * 8);
        Assert.Equal(Inputs.DriveWords, heard[..8].Texts());
        Assert.Equal(heard[..8], heard[8..]);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Extreme_audio_and_factors_overflow_nothing_and_give_no_command(string kind)
    {
        foreach ((int i, short[] samples) in Signals.Extremes.Values.Append([]).Append([1, 2, 3]).Index())
        {
            var options = new RecognizerOptions
            {
                SingleUtterance = true,
                Compensation = (CompensationMethod)(i % 3),
                Tracker = Settings(kind) with { ForgettingQ15 = i % 2 << 15, RelaxationQ8 = i % 4 < 2 ? 25 : 2560 },
            };
            Assert.Empty(Stages.Recognize([.. samples.Take(Rate)], options));
        }
    }

    [Theory]
    [InlineData("Gated", 0, 1)]
    [InlineData("Proximal", 0, 1.5)]
    [InlineData("ProximalSearch", 0, 2.5)]
    [InlineData("Particles", 0, 1.5)]
    [InlineData("Em", 8, 13)]
    [InlineData("FirstFrames", 10, 13)]
    public void Only_the_sequential_ones_follow_noise_that_rises_under_a_word(string kind, double least, double most)
    {
        const double DecibelsPerSecond = 8;
        short[] word = Inputs.DriveWord(2);
        short[] noise = Signals.Make(Hiss.Length, i => 4 * Hiss[i] * Math.Pow(10, DecibelsPerSecond * i / Rate / 20));
        Utterance utterance =
            Stages.UtteranceOf(Signals.Make(noise.Length, i => noise[i] + word.ElementAtOrDefault(i - 10000)));
        Estimate(utterance, Settings(kind));

        // In the word, and in the top bands, which hold little of the car.
        double truth = Stages.BandsQ8(noise)[140..160].Average(bandsQ8 => Stages.FromQ8(bandsQ8)[15..].Average());
        double own = Stages.FromQ8(utterance[NoisyFrameStream.MarginFrames + 150].NoiseMeanQ8)[15..].Average();
        Assert.InRange(Errors.DecibelsPerNat * Math.Abs(truth - own), least, most);
    }

    [Fact]
    public void Em_mends_an_estimate_from_first_frames_that_held_speech()
    {
        double ErrorOf(TrackerKind kind)
        {
            Utterance utterance = Stages.UtteranceOf(Inputs.Drive[(int)(4.47 * Rate)..(int)(5.7 * Rate)]);
            Estimate(utterance, new TrackerSettings(kind));
            double truth = Stages.BandsQ8(Inputs.Drive[(5 * Rate)..(int)(5.7 * Rate)])
                .Average(own => Stages.FromQ8(own).Average());
            return Math.Abs(Stages.FromQ8(utterance[50].NoiseMeanQ8).Average() - truth);
        }

        Assert.InRange(ErrorOf(TrackerKind.Em), 0, ErrorOf(TrackerKind.FirstFrames) / 2);
    }

    [Theory]
    [InlineData("Proximal")]
    [InlineData("ProximalSearch")]
    public void The_proximal_ones_find_the_slope_of_a_channel(string kind)
    {
        double SlopeOf(Func<int, double> filter)
        {
            double[] channel = Estimate(Stages.UtteranceOf(Signals.Make(8 * Rate, filter)), Settings(kind));
            return Errors.DecibelsPerNat * (channel[14..20].Average() - channel[2..8].Average());
        }

        // The second filter lifts 3 kHz by 8 dB against 500 Hz.
        short[] drive = Inputs.Drive;
        Assert.InRange(SlopeOf(i => drive[i + 1] - 0.7 * drive[i]) - SlopeOf(i => drive[i]), 2, 8);
    }

    [Fact]
    public void The_search_expects_loud_sounds_in_a_word_and_soft_ones_beside_it()
    {
        Utterance utterance = Stages.UtteranceOf(Inputs.DriveWord(2));
        var search = new SearchPosteriors(Model.BuiltIn);
        short[] noiseQ8 = [.. Enumerable.Repeat<short>(-2000, Frames.BandStride)];
        short[] flatQ8 = new short[Frames.BandStride];
        search.Load(utterance);
        double[] levels =
        [
            .. Enumerable.Range(0, utterance.FrameCount).Select(frame => search
                .PosteriorsOf(frame, new NoisyFrame(flatQ8, noiseQ8, flatQ8), flatQ8).ToArray()
                .Sum(each => each.ProbabilityQ15 / 32768.0 * Normal.Of(each.Speech).Average(band => band.Mean))),
        ];

        Assert.InRange(Errors.DecibelsPerNat * (levels[85..100].Average() - levels[30..60].Average()), 10, 40);
    }

    [Fact]
    public void Residual_resampling_gives_each_particle_its_whole_copies_and_on_average_the_rest()
    {
        double[] weights = [0.55, 0.3, 0.15, 0];
        int[] totals = new int[4], sources = new int[4];
        var random = new RandomGenerator(1);
        for (int trial = 0; trial < 2000; trial++)
        {
            ParticleEstimator.Resample(Array.ConvertAll(weights, weight => (int)(weight * 32768)), ref random, sources);
            Assert.Equal([0, 0, 1], sources[..3]);
            Array.ForEach(sources, source => totals[source]++);
        }

        Assert.All(weights.Zip(totals), pair => Assert.Equal(pair.First, pair.Second / 8000.0, tolerance: 0.01));
    }

    private static TrackerSettings Settings(string kind) => new(Enum.Parse<TrackerKind>(kind));

    /// <summary>Returns the channel.</summary>
    private static double[] Estimate(Utterance utterance, TrackerSettings settings)
    {
        short[] channelQ8 = new short[Frames.BandStride];
        IPosteriorSource? search = settings.Kind == TrackerKind.ProximalSearch
            ? new SearchPosteriors(Model.BuiltIn)
            : null;
        Model.BuiltIn.FrontEnd.CreateEstimator(settings, search).Estimate(utterance, channelQ8);
        return Stages.FromQ8(channelQ8);
    }
}
