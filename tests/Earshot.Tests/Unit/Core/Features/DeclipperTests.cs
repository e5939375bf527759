using Earshot.Features;
using Earshot.Tests.Reference;

namespace Earshot.Tests.Unit.Core.Features;

public class DeclipperTests
{
    private const double Scale = 1 << Declipper.HeadroomBits;

    [Fact]
    public void Mended_samples_match_the_reference()
    {
        short[] word = Inputs.DriveWord(1).AtFullScale();
        var declipper = new Declipper();
        var steps = new Errors();
        foreach (short[] frame in Signals.Extremes.Values.Concat([word.Scaled(3), word.Scaled(30)])
            .SelectMany(samples => Signals.FramesOf(samples).Take(100)))
        {
            short[] mended = [.. declipper.Mend(frame)];
            foreach ((double exact, short own) in ReferenceFrontend.Declipped(frame).Zip(mended))
            {
                steps.Add(own - exact / Scale);
            }
        }

        steps.AssertWithin(rms: 0.7, worst: 1.5);
    }

    [Theory]
    [InlineData(short.MaxValue)]
    [InlineData(127 * 256)]
    [InlineData(32124)]
    public void A_clipped_tone_gets_its_peaks_back_at_the_full_scale_of_any_encoding(int fullScale)
    {
        double[] tone = [.. Enumerable.Range(0, Framer.SpanLength).Select(i => 50000 * Math.Sin(Math.Tau * i / 50))];
        short[] clipped = Signals.Make(tone.Length, i => Math.Clamp(tone[i], -fullScale, fullScale));

        Assert.True(Declipper.IsClipped(SampleRange.Of(clipped)));
        Assert.All(
            tone.Zip(new Declipper().Mend(clipped).ToArray()),
            pair => Assert.Equal(pair.First, pair.Second * Scale, tolerance: 2500));
    }

    [Fact]
    public void The_bands_of_a_clipped_word_come_closer_to_the_true_ones()
    {
        short[] word = Inputs.DriveWord(0).AtFullScale().Scaled(0.9);
        short[] clipped = word.Scaled(2);
        double[] truth = [.. Stages.BandsQ8(word).SelectMany(q8 => Stages.FromQ8(q8)).Select(y => y + Math.Log(4))];
        double ErrorOf(IEnumerable<double[]> frames) =>
            frames.SelectMany(bands => bands).Zip(truth, (own, exact) => Math.Abs(own - exact)).Sum();

        double mended = ErrorOf(Stages.BandsQ8(clipped).Select(q8 => Stages.FromQ8(q8)));
        double flat = ErrorOf(Signals.FramesOf(clipped).Select(frame => ReferenceFrontend.Bands([.. frame])));

        Assert.InRange(mended, 0, 0.7 * flat);
    }
}
