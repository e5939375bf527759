using Earshot.Tools.Corpus;
using Earshot.Tools.Training;

namespace Earshot.Tests.Unit.Tools.Training;

public class CroppingTests
{
    private const int Rate = Signals.Rate;

    [Fact]
    public void A_word_is_found_in_loud_hiss_and_apart_from_a_click()
    {
        var random = new Random(1);
        double Sound(int i) => i is >= Rate and < Rate * 3 / 2 ? 4000 * Math.Sin(i / 3.0)
            : i is >= 2 * Rate and < 2 * Rate + 300 ? 5000 * random.Gaussian()
            : 0;
        short[] samples = Signals.Make(3 * Rate, i => Sound(i) + 500 * random.Gaussian());

        (int start, int end) = Cropping.FindSpeech(ClipOf(samples));

        Assert.Equal(1, (double)start / Rate, tolerance: 0.02);
        Assert.Equal(1.5, (double)end / Rate, tolerance: 0.02);
    }

    [Fact]
    public void A_clip_in_which_nothing_stands_out_is_kept_whole()
    {
        Assert.All([ClipOf(new short[Rate]), ClipOf(Signals.Noise(Rate, 1000, seed: 1))], clip =>
        {
            Assert.False(Cropping.HasSpeech(clip));
            Assert.Equal(clip.Samples, Cropping.Crop(clip).Samples);
        });
    }

    [Fact]
    public void The_gap_between_two_words_is_a_lull_and_the_silence_around_them_is_not()
    {
        short[] samples = Signals.Make(4 * Rate, i => i * 10 / Rate is 10 or 11 or 16 or 17 ? 4000 * Math.Sin(i) : 0);
        Assert.InRange(Cropping.LongestLull(ClipOf(samples)), 39, 40);
    }

    private static Clip ClipOf(short[] samples) =>
        new(new ManifestRow(null, "go/1.wav", ["go"], new Dictionary<string, string>()), samples);
}
