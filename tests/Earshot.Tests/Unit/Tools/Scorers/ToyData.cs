using System.Numerics.Tensors;
using Earshot.Acoustics;
using Earshot.Acoustics.Observations;
using Earshot.Features;
using Earshot.FixedPoint;
using Earshot.Noise;
using Earshot.Tools;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Hmm;
using Earshot.Tools.Masters;
using Earshot.Tools.Scorers;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tests.Unit.Tools.Scorers;

/// <summary>
/// Small training sets for densities: two words of three states, with the alignments of a flat start.
/// </summary>
internal static class ToyData
{
    public static readonly Topology Topology = new(["a", "b"], statesPerWord: 3, isLoop: false);

    public static FrontEnd FrontEnd => SeedFile.FrontEnd with { KeepsWaveform = true };

    public static LogMath Math => FrontEnd.Math;

    /// <summary>The sample drive's first two words, each time in other white noise.</summary>
    public static TrainingData Spoken(FeatureSet features, CompensationMethod method = CompensationMethod.Mmse)
    {
        FrontEnd frontEnd = FrontEnd with { UsualCompensation = method };
        Observations[] takes =
            [.. Enumerable.Range(0, 16).Select(i => Observe(i % 2, snr: 30 - i, features, frontEnd))];
        IEnumerable<Transcript> transcripts = takes.Select((take, i) =>
        {
            (int start, int end) = Waveform.LoudPart(Waveform.FromPcm(Inputs.DriveWord(i % 2)));
            return new Transcript([i % 2], FrameOf(start)..FrameOf(end), take.FrameCount);
        });
        return new(new BaumWelch(Topology, [.. transcripts]), takes, features.Width, frontEnd, new NoProgress());

        static int FrameOf(int sample) => NoisyFrameStream.MarginFrames + sample / Frames.Hop;
    }

    public static Observations Observe(int word, double snr, FeatureSet features, FrontEnd frontEnd)
    {
        float[] speech = Waveform.FromPcm(Inputs.DriveWord(word));
        float[] noise = Waveform.FromPcm(Signals.Noise(speech.Length, 1000, seed: (int)(100 + snr)));
        TensorPrimitives.MultiplyAdd(noise, new SnrMeter().NoiseGain(speech, noise, snr), speech, speech);
        short[] samples = Waveform.ToPcm(speech, 0.5f / Waveform.Peak(speech));
        return Observations.Of(new FeatureExtractor(frontEnd).Extract(samples).Clone(), features, Math);
    }

    /// <summary>One long take of each word, whose frames are drawn for their states.</summary>
    public static TrainingData Drawn(int width, int frameCount, Func<int, IEnumerable<double>> draw)
    {
        var hmms = new BaumWelch(Topology, [new([0], 0..frameCount, frameCount), new([1], 0..frameCount, frameCount)]);
        Observations[] takes = Array.ConvertAll(hmms.Alignments, states =>
        {
            var rows = new FeatureRows(frameCount, width) { FrameCount = frameCount };
            foreach ((int frame, int state) in states.Index())
            {
                draw(state).Select(value => (short)double.Round(value * FeatureSet.Unit)).ToArray().CopyTo(rows[frame]);
            }

            return new Observations(rows, new FeatureFrames(0));
        });
        return new(hmms, takes, width, FrontEnd, new NoProgress()) { KeepsAlignments = true };
    }

    /// <summary>Frames whose compensated bands are given, with their cepstra.</summary>
    public static FeatureFrames FramesOf(int count, Func<int, int, double> natsAt)
    {
        var frames = new FeatureFrames(count);
        for (int frame = 0; frame < count; frame++)
        {
            Signals.Make(Frames.BandCount, band => natsAt(frame, band) * Fixed.OneQ8).CopyTo(
                frames[frame].CompensatedBandsQ8);
            FrontEnd.Mfcc.Dct.Apply(frames[frame].CompensatedBandsQ8, frames[frame].CepstraQ5);
        }

        frames.Complete(count, ..);
        return frames;
    }

    /// <summary>
    /// The mean log likelihood of a frame in its aligned state does not fall in any round, and rises in all.
    /// </summary>
    public static void AssertEmAscends<T>(T model, TrainingData data, Func<T, T> reestimate, int rounds = 5)
        where T : IDensities
    {
        List<double> means = [];
        for (int round = 0; round <= rounds; round++, model = round <= rounds ? reestimate(model) : model)
        {
            IDensityScorer scorer = model.CreateScorer(data.FrontEnd);
            means.Add(data.Utterances.Zip(data.Hmms.Alignments).SelectMany(own =>
            {
                scorer.Load(own.First);
                return own.Second.Select((state, frame) => scorer.LogLikelihood(frame, state));
            }).Average());
        }

        Assert.All(
            means.Zip(means.Skip(1)), own => Assert.True(own.Second > own.First - 1e-4, string.Join(", ", means)));
        Assert.True(means[^1] > means[1], string.Join(", ", means));
    }

    /// <summary>
    /// How far the integer costs lie from the master's, over the states within 20 nats of a frame's best.
    /// </summary>
    public static double[] Errors(IDensities master, IAcousticScorer rounded, Observations take, FrontEnd frontEnd)
    {
        IDensityScorer exact = master.CreateScorer(frontEnd);
        exact.Load(take);
        rounded.Load(take.Frames);
        return
        [
            .. from frame in Enumerable.Range(0, take.FrameCount)
               let costs = Enumerable.Range(0, Topology.StateCount).Select(state =>
                   -exact.LogLikelihood(frame, state)).ToArray()
               from state in Enumerable.Range(0, costs.Length)
               where costs[state] < costs.Min() + 20
               select double.Abs(rounded.CostQ8(frame, state) / 256.0 - costs[state]),
        ];
    }

    /// <summary>The log density of a Gaussian with a full covariance, without the powers of 2π.</summary>
    public static double LogDensity(Vector<double> value, Vector<double> mean, Matrix<double> covariance) =>
        -((value - mean) * covariance.Solve(value - mean) + covariance.Cholesky().DeterminantLn) / 2;

    public static double LogSum(IEnumerable<double> logs) => Softmax.Apply([.. logs]);
}
