using Earshot.Compensation;
using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Tests.Unit.Core.Compensation;

public class MissingBandsTests
{
    [Theory]
    [InlineData(0, 8000, 0, 25)]
    [InlineData(0, 3400, 0, 19)]
    [InlineData(320, 3400, 2, 19)]
    [InlineData(350, 8000, 2, 25)]
    public void The_edges_of_a_filter_are_found(double low, double high, int first, int end) => Assert.Equal(
        new MissingBands(first, end), MissingBands.Find(Stages.UtteranceOf(Inputs.DriveWord(2).BandPass(low, high))));

    [Theory]
    [InlineData(-12)]
    [InlineData(12)]
    public void A_tilt_is_no_edge(double decibels) => Assert.All(Enumerable.Range(0, 8), word => Assert.Equal(
        MissingBands.None, MissingBands.Find(Stages.UtteranceOf(Inputs.DriveWord(word).Tilt(decibels)))));

    [Fact]
    public void A_sharp_resonance_is_no_edge() => Assert.All(Enumerable.Range(0, 20), seed => Assert.Equal(
        Frames.BandCount, MissingBands.Find(Stages.UtteranceOf(ToyCorpus.Say(ToyCorpus.NearMiss, new(seed)))).End));

    [Fact]
    public void Missing_bands_are_filled_in_near_what_they_were()
    {
        static double[] Vowel(short[] samples)
        {
            Utterance utterance = Stages.UtteranceOf(samples);
            IFeaturePipeline pipeline = Model.BuiltIn.FrontEnd.CreatePipeline(new RecognizerOptions());
            Span<short> bandsQ8 = pipeline.Process(utterance)[92].CompensatedBandsQ8;
            return Array.ConvertAll(Stages.FromQ8(bandsQ8), band => Errors.DecibelsPerNat * band);
        }

        (double[] whole, double[] cut) = (Vowel(Inputs.DriveWord(2)), Vowel(Inputs.DriveWord(2).BandPass(320, 3400)));

        // Left as they came, they would lie at the floor, 56 dB under the level.
        Assert.Equal(whole[19..].Average(), cut[19..].Average(), tolerance: 15);
        Assert.Equal(whole[0], cut[0], tolerance: 15);
    }
}
