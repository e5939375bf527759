using Earshot.Confidence;
using Earshot.Tools;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Core.Confidence;

public class RecentTalkTests
{
    private const long Year = 366L * 24 * 3600 * 100;

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(0, 200, 0)]
    [InlineData(0, 100, 8)]
    [InlineData(0, 100, 20)]
    [InlineData(0, 100, -30)]
    [InlineData(Year, 100, 0)]
    [InlineData(0, Year, 0)]
    public void Talk_counts_less_with_age_and_under_a_louder_word(long end, long age, double decibelsLouder)
    {
        var talk = new RecentTalk(ModelTables.Math);
        talk.Add(end, frameCount: 1000, levelQ8: 3000);
        double expected = 1000 * Math.Exp(-age / 200.0) / (1 + Math.Exp(2 * (decibelsLouder - 8) / 4.343));

        Assert.Equal(expected, talk.FramesBefore(end + age, 3000 + Decibels.ToQ8(decibelsLouder)), tolerance: 3);
    }
}
