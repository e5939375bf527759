using Earshot.Compiling;
using Earshot.LetterToSound;
using Earshot.Pronunciation;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;
using Earshot.Tools.Neural;

namespace Earshot.Tests.Corpus;

/// <summary>
/// Floors for compiled models, on speakers and noises that neither the network nor the bridge was trained on.
/// </summary>
public class CompiledTests
{
    private static readonly RecognizerOptions Single = new() { SingleUtterance = true, Threshold = 0 };

    [Fact]
    public void The_model_of_the_orders_is_small() =>
        Assert.InRange(Compiled.BytesOf(Inputs.YardstickGrammar("orders")).Length, 1, 1_000_000);

    [Theory]
    [InlineData(null, 0, 96.5, false)]
    [InlineData("car", 5, 86, false)]
    [InlineData("kitchen", 10, 87, false)]
    [InlineData(null, 0, 96.5, true)]
    [InlineData("car", 5, 86, true)]
    public void Orders_have_every_slot_right(string? noise, double snr, double floor, bool isSphinx) =>
        Figure.AtLeast(floor, RightOrders(Single, noise is null ? null : In(noise, snr), isSphinx));

    [Theory]
    [InlineData(null, 0)]
    [InlineData("car", 5)]
    [InlineData("kitchen", 10)]
    public void Guesses_in_place_of_the_dictionary_lose_few_orders(string? noise, double snr)
    {
        using var scratch = new Scratch();
        JointSequenceModel guesser = PronunciationModel.English.Guesser;
        IEnumerable<string> lines =
            from word in ModelOf("orders").Words
            from guess in guesser.GuessSeveral(word, WordGuesser.MaxGuesses, WordGuesser.Margin)
            select $"{word} {string.Join(' ', guess.Phones.Select(phone => guesser.Phones[phone]))}";
        var source = AcousticSource.Of(
            PhoneNetwork.English, Lexicon.Read([scratch.Write("d", string.Join('\n', lines))], guesser.Phones));
        Model guessed = Compilation.Load(
            Inputs.YardstickGrammar("orders"), new Dictionary<string, string>(), source, _ => { }).Model;
        Condition? condition = noise is null ? null : In(noise, snr);

        double right = TestSplit.RightOrders(Hear(guessed, Single, TestSplit.Load("orders"), condition));

        Figure.AtMost(3, RightOrders(Single, condition) - right);
    }

    [Fact]
    public void Eight_bits_change_few_results_of_the_network()
    {
        NetworkMaster master = NetworkMaster.English;

        QuantizationCheck check = QuantizationCheck.Run(
            () => new FloatNetworkScorer(master.Encoder, master.PdfOutput, master.FrontEnd.Math),
            ModelOf("commands"),
            TestSplit.Load("commands"),
            new NoProgress());

        Figure.AtLeast(96, check.Model.Accuracy);
        Figure.AtMost(0.3, check.Master.Accuracy - check.Model.Accuracy);
        Figure.AtMost(0.05, check.RmsScoreError);
    }

    [Theory]
    [InlineData(null, 0, 91.5)]
    [InlineData("car", 5, 68)]
    public void Orders_pass_the_endpointer_and_the_default_threshold(string? noise, double snr, double floor) =>
        Figure.AtLeast(floor, RightOrders(new RecognizerOptions(), noise is null ? null : In(noise, snr)));

    [Fact]
    public void Talk_is_seldom_taken_for_an_order()
    {
        Model model = ModelOf("orders");
        Clip[] talk = TestSplit.Load("sentences");

        Figure.AtMost(1, talk.AsParallel().Sum(clip => Stages.Recognize(clip.Samples, model: model).Count));
    }

    [Fact]
    public void Connected_digits_are_heard_in_quiet_and_in_a_car()
    {
        Model model = ModelOf("digits");
        Clip[] clips = [.. TestSplit.Load("strings").Where(clip => clip.Row.Words.All(model.Words.Contains))];
        double Accuracy(Condition? condition) => WordErrors.Total(
            Hear(model, Single, clips, condition)
                .Select(each => WordErrors.Between(each.Clip.Row.Words, each.Heard[0].Text.Split(' ')))).Accuracy;

        Figure.AtLeast(97, Accuracy(null));
        Figure.AtLeast(94, Accuracy(In("car", 10)));
    }

    [Fact]
    public void Wake_words_are_heard_in_a_car_and_other_words_are_not()
    {
        (Clip Clip, List<Recognition> Heard)[] HearAll(string set) =>
            Hear(ModelOf("wake"), new RecognizerOptions(), TestSplit.Load(set), In("car", 10));

        Figure.AtLeast(
            88.5, HearAll("wake").Average(each => each.Heard.Texts().SequenceEqual(each.Clip.Row.Words) ? 100 : 0));
        Figure.AtMost(2, HearAll("words").Average(each => each.Heard.Count > 0 ? 100 : 0));
    }

    private static Model ModelOf(string task, bool isSphinx = false) =>
        Compiled.Of(Inputs.YardstickGrammar(task), isSphinx);

    private static Condition In(string noise, double snr) => new(TestSplit.Noise(noise), snr);

    private static (Clip Clip, List<Recognition> Heard)[] Hear(
        Model model, RecognizerOptions options, Clip[] clips, Condition? condition) =>
    [
        .. clips.AsParallel().Select((clip, i) => (
            clip,
            Stages.Recognize(
                condition?.Mix(clip, new SnrMeter(), new Random(i)).Samples ?? clip.Samples, options, model))),
    ];

    private static double RightOrders(RecognizerOptions options, Condition? condition, bool isSphinx = false) =>
        TestSplit.RightOrders(Hear(ModelOf("orders", isSphinx), options, TestSplit.Load("orders"), condition));
}
