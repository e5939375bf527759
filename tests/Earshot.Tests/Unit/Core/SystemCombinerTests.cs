using Earshot.Decoding;
using Earshot.FixedPoint;
using Earshot.ModelFiles;
using Earshot.Tools.Masters;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Core;

public sealed class SystemCombinerTests
{
    private static readonly RecognizerOptions Single = new() { SingleUtterance = true, Threshold = 0 };

    [Theory]
    [InlineData(1, 0.2, 0.5, 1, 0.4)]
    [InlineData(1, 0.2, 0.3, 0, 0.2)]
    [InlineData(0, 0.2, 0.99, 0, 0.2)]
    [InlineData(1, 0, 0, 0, 0)]
    public void Other_words_win_with_twice_the_odds(
        int word, double first, double second, int winner, double confidence)
    {
        static DecodedPhrase Phrase(int word, double confidence) =>
            new(
                [new(word, 0, 9, Fixed.OneQ15)],
                (int)(confidence * Fixed.OneQ15),
                (int)(confidence * Fixed.OneQ15),
                default);
        DecodedPhrase chosen = SystemCombiner.Choose(Phrase(0, first), Phrase(word, second));

        Assert.Equal(winner, chosen.Words[0].Word);
        Assert.Equal(confidence, (double)chosen.ConfidenceQ15 / Fixed.OneQ15, 0.001);
    }

    [Fact]
    public void The_halves_number_their_words_alike() =>
        Assert.Equal(Model.BuiltIn.Words, Model.BuiltIn.For(new()).Words);

    [Fact]
    public void In_loud_noise_the_built_in_pair_mends_errors_of_its_Gaussians_and_leaves_their_sure_results()
    {
        (string Said, Recognition Alone, Recognition Pair)[] trials =
        [
            .. from i in Enumerable.Range(0, 96)
               let word = Inputs.DriveWord(i % 8)
               let noise = Signals.Noise(word.Length, 2500 + 60 * i, seed: i)
               let samples = Signals.Make(word.Length, at => (word[at] + noise[at]) / 2.0)
               select (
                   Inputs.DriveWords[i % 8],
                   Stages.Recognize(samples, Single, Inputs.Gaussians)[0],
                   Stages.Recognize(samples, Single)[0]),
        ];

        Assert.True(trials.Count(own => own.Pair.Text == own.Said) > trials.Count(own => own.Alone.Text == own.Said));
        Assert.All(
            trials.Where(own => own.Alone.Confidence >= 0.9 || own.Alone.Text == own.Pair.Text),
            own => Assert.Equal((own.Alone.Text, own.Alone.Confidence), (own.Pair.Text, own.Pair.Confidence)));
    }

    [Fact]
    public void The_committed_master_gives_the_built_in_Gaussians() => Assert.Equal(
        File.ReadAllBytes(Inputs.ModelPath),
        ModelFile.Write(Quantizer.Quantize(MasterFile.Read(Repository.PathOf("models/commands.master")), 8).Model));
}
