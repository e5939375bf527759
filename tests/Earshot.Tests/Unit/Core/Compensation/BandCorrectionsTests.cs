using Earshot.Acoustics.Gmm;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.ModelFiles;
using Earshot.Tests.Unit.Tools.Adaptation;
using Earshot.Tools.Masters;
using MathNet.Numerics.LinearAlgebra;

namespace Earshot.Tests.Unit.Core.Compensation;

public sealed class BandCorrectionsTests
{
    private readonly Model _model = Model.Load(new MemoryStream(FarDrive.CorrectedBytes));

    [Fact]
    public void The_corrected_bands_are_within_a_tenth_of_a_decibel_of_the_sum_in_double_precision()
    {
        BandCorrections corrections = _model.FrontEnd.Corrections!;
        GmmSet mixture = corrections.Mixture;
        double CostOf(int k, short[] bandsQ8) => mixture.BaseCostsQ8[k] / 256.0 + bandsQ8.Select((bandQ8, band) =>
        {
            int at = k * Frames.BandStride + band;
            return Math.Pow(Math.ScaleB((bandQ8 / 2.0 - mixture.Means[at]) * mixture.PrecisionsQ15[at], -21), 2) / 2;
        }).Sum();

        double largestQ8 = 0;
        var extractor = new FeatureExtractor(_model.FrontEnd with { Corrections = null });
        BandFrame[] frames = extractor.SpokenFrames(FarDrive.Hear(Inputs.Drive, seed: 99), ..);
        Assert.All(frames.Select(frame => frame.BandsQ8), bandsQ8 =>
        {
            Vector<double> costs = Vector<double>.Build.Dense(corrections.Count, k => CostOf(k, bandsQ8));
            Vector<double> expectedQ8 =
                4096 * ToyPlace.MatrixOf(corrections.Vectors) * (costs.Minimum() - costs).PointwiseExp().Normalize(1);
            Vector<double> beforeQ8 = ToyPlace.VectorOf(bandsQ8[..Frames.BandCount]);
            corrections.Apply(bandsQ8, _model.FrontEnd.Math);
            Vector<double> foundQ8 = ToyPlace.VectorOf(bandsQ8[..Frames.BandCount]) - beforeQ8;
            Assert.InRange((foundQ8 - expectedQ8).InfinityNorm(), 0, 5.9);
            largestQ8 = Math.Max(largestQ8, expectedQ8.InfinityNorm());
        });
        Assert.InRange(largestQ8, 59, BandCorrections.LimitQ8);
    }

    [Fact]
    public void An_adapted_model_reads_back_as_it_was_written() =>
        Assert.Equal(FarDrive.CorrectedBytes, ModelFile.Write(_model));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Corrections_apply_only_behind_MMSE(bool hasMmse)
    {
        RecognizerOptions options = hasMmse ? new() : new() { Compensation = CompensationMethod.None };
        short[] FrameOf(FrontEnd features) =>
            features.CreatePipeline(options).Process(Stages.UtteranceOf(Inputs.DriveWord(0))).Cepstra[90].ToArray();

        Assert.Equal(
            !hasMmse, FrameOf(_model.FrontEnd).SequenceEqual(FrameOf(_model.FrontEnd with { Corrections = null })));
    }

    [Fact]
    public void Nothing_is_allocated_for_them()
    {
        short[] bandsQ8 = new short[Frames.BandStride];
        _model.FrontEnd.Corrections!.Apply(bandsQ8, _model.FrontEnd.Math);
        long before = GC.GetAllocatedBytesForCurrentThread();
        _model.FrontEnd.Corrections.Apply(bandsQ8, _model.FrontEnd.Math);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
