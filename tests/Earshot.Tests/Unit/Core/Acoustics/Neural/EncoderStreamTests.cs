using System.Numerics.Tensors;
using Earshot.Acoustics.Neural;
using Earshot.Features;
using Earshot.Tools;
using Earshot.Tools.Masters;
using Earshot.Tools.Neural;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Core.Acoustics.Neural;

public class EncoderStreamTests
{
    private static readonly NetworkMaster Master = NetworkMaster.English;
    private static readonly Encoder Encoder = NetworkQuantizer.Quantize(Master.Encoder, new Rounder());

    [Fact]
    public void The_integer_network_follows_its_master()
    {
        FeatureFrames features = FeaturesOf(Inputs.DriveWord(1));

        float[] exact = [.. new EncoderPass(Master.Encoder, features, Master.FrontEnd.Math).Embeddings];

        Assert.InRange(
            TensorPrimitives.Distance<float>(exact, Embed(features)) / TensorPrimitives.Norm<float>(exact), 0, 0.03);
    }

    [Fact]
    public void A_step_depends_on_the_frames_that_the_model_declares_and_on_no_others()
    {
        const int Changed = 90;
        var model = new NeuralModel(Encoder, NetworkQuantizer.QuantizeOutput(Master.PdfOutput, new Rounder()));
        FeatureFrames features = FeaturesOf(Inputs.Drive[..(4 * Signals.Rate)]);
        float[][] before = [.. Embed(features).Chunk(Encoder.Width)];
        features[Changed + 2].CompensatedBandsQ8.Fill(1000);

        int[] steps =
        [
            .. Embed(features).Chunk(Encoder.Width).Index()
                .Where(own => !own.Item.SequenceEqual(before[own.Index]))
                .Select(own => own.Index),
        ];

        Assert.Equal(Changed + 2 - model.Describe().LookAheadFrames, steps[0] * NetworkInput.StepFrames);
        Assert.InRange(steps[^1] - steps[0], 20, Encoder.ContextSteps);
    }

    [Fact]
    public void It_looks_at_most_a_quarter_of_a_second_ahead() => Assert.InRange(
        Compiled.Of(Compiled.CarGrammar).Acoustics.Describe().LookAheadFrames!.Value * Frames.Hop + Frames.Length,
        1,
        Signals.Rate / 4);

    [Fact]
    public void A_reset_forgets_all_and_nothing_is_allocated()
    {
        (FeatureFrames first, FeatureFrames second) =
            (FeaturesOf(Inputs.DriveWord(0)), FeaturesOf(Inputs.DriveWord(1)));
        var stream = new EncoderStream(Encoder, Master.FrontEnd.Math);
        (short[] fresh, short[] again) = (new short[50 * Encoder.Width], new short[50 * Encoder.Width]);
        stream.Embed(first, 0, fresh);

        long before = GC.GetAllocatedBytesForCurrentThread();
        stream.Embed(second, 0, again);
        stream.Embed(first, 0, again);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(fresh, again);
    }

    private static FeatureFrames FeaturesOf(short[] samples) => new FeatureExtractor(Master.FrontEnd).Extract(samples);

    private static float[] Embed(FeatureFrames features) => Embeddings.Of(features, Encoder, Master.FrontEnd.Math);
}
