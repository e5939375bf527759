using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using Earshot.Tools.Evaluation;

namespace Earshot.Tests.Corpus;

/// <summary>Real commands in a car at 15 dB, with the default threshold, and with what else goes on in a car.</summary>
public class DisturbanceTests
{
    private const double CarSnr = 15;

    private static readonly Lazy<double> PlainOrders = new(() => RightOrders(order => order));

    public static TheoryData<string> Disturbances => ["uh", "please", "prompt", "chime", "automatic gain"];

    [Theory]
    [MemberData(nameof(Disturbances))]
    public void An_order_is_heard_as_without(string disturbance)
    {
        double right = disturbance switch
        {
            "uh" => RightOrders(order => [.. Say("uh"), .. Pause(0.1), .. order]),
            "please" => RightOrders(order => [.. order, .. Pause(0.1), .. Say("please")]),
            "prompt" => RightOrders(order => [.. Say("what would you like"), .. Pause(0.2), .. order]),
            "chime" => RightOrders(order => [.. Chime(decibels: 12), .. Pause(0.05), .. order]),
            _ => RightOrders(order => order, AutomaticGain),
        };

        Figure.AtMost(3, PlainOrders.Value - right);
    }

    [Fact]
    public void An_order_is_heard_with_the_pitch_and_formants_of_a_child() => Figure.AtMost(
        10, PlainOrders.Value - RightOrders(order => Tempo.Change(Waveform.ChangeSpeed(order, 1.35), 1 / 1.35)));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Stop_is_heard_over_a_timer_as_without(bool isCompiled)
    {
        Model model = isCompiled ? Compiled.Of(Inputs.YardstickGrammar("commands")) : Model.BuiltIn;
        Clip[] stops = Array.FindAll(TestSplit.Load("commands"), clip => clip.Row.Text == "stop");
        float[] beeps =
            [.. Enumerable.Range(0, 4 * Waveform.Rate).Select(i => i / 3200 % 2 * MathF.Sin(MathF.PI / 4 * i))];
        double Right(SecondSound? timer) => Hear(model, stops, new(TestSplit.Noise("car"), CarSnr, timer), stop => stop)
            .Average(each => each.Heard.Texts() is ["stop"] ? 100 : 0);

        Figure.AtMost(3, Right(null) - Right(new(new TestNoise("timer", beeps), 20)));
    }

    [Theory]
    [InlineData("music", 82)]
    [InlineData("talk", 66)]
    public void The_built_in_words_are_heard_over_a_sound_10_dB_under_them(string sound, double floor)
    {
        float[] talk =
        [
            .. TestSplit.Load("sentences").Where(clip => !clip.Row.Words.Intersect(Model.BuiltIn.Words).Any()).Take(60)
                .SelectMany(clip => AtUnitPower(Waveform.Trim(Waveform.FromPcm(clip.Samples)))),
        ];
        var second = new SecondSound(sound == "talk" ? new TestNoise(sound, talk) : TestSplit.Noise(sound), 10);

        Figure.AtLeast(
            floor,
            Hear(Model.BuiltIn, TestSplit.Load("commands"), new(TestSplit.Noise("car"), CarSnr, second), word => word)
                .Average(each => each.Heard.Texts().SequenceEqual(each.Clip.Row.Words) ? 100 : 0));
    }

    private static double RightOrders(Func<float[], float[]> change, Func<short[], short[]>? record = null) =>
        TestSplit.RightOrders(Hear(
            Compiled.Of(Inputs.YardstickGrammar("orders")),
            TestSplit.Load("orders"),
            new(TestSplit.Noise("car"), CarSnr),
            change,
            record));

    /// <param name="change">Is given the speech alone, at unit power.</param>
    /// <param name="record">Is given the mixture.</param>
    private static (Clip Clip, List<Recognition> Heard)[] Hear(
        Model model,
        Clip[] clips,
        Condition car,
        Func<float[], float[]> change,
        Func<short[], short[]>? record = null) =>
    [
        .. clips.AsParallel().Select((clip, i) =>
        {
            float[] speech = AtUnitPower(Waveform.Trim(Waveform.FromPcm(clip.Samples)));
            float[] changed = [.. Pause(0.1), .. change(speech), .. Pause(0.1)];

            // The noise is set against the speech, not against a louder sound beside it.
            var meter = new SnrMeter();
            Condition own = car with { Snr = car.Snr - 20 * Math.Log10(meter.UnitGain(changed)) };
            short[] samples = Waveform.ToPcm(changed, 0.3f / Waveform.Peak(changed));
            short[] mixed = own.Mix(clip with { Samples = samples }, meter, new Random(i)).Samples;
            return (clip, Stages.Recognize(record?.Invoke(mixed) ?? mixed, model: model));
        }),
    ];

    private static float[] AtUnitPower(float[] sound)
    {
        float gain = new SnrMeter().UnitGain(sound);
        return Array.ConvertAll(sound, sample => gain * sample);
    }

    private static float[] Say(string text) => AtUnitPower(Waveform.FromPcm(Speech.Of(text, "rms")));

    private static float[] Pause(double seconds) => new float[(int)(seconds * Waveform.Rate)];

    private static float[] Chime(double decibels) => Array.ConvertAll(
        AtUnitPower([.. Enumerable.Range(0, 6000).Select(i => MathF.Sin(0.35f * i) * MathF.Exp(-i / 1500f))]),
        sample => Waveform.Amplitude(decibels) * sample);

    /// <summary>It follows a peak at once, and rises by 30 dB a second after it, up to 20 dB.</summary>
    private static short[] AutomaticGain(short[] samples)
    {
        double loudest = samples.Max(sample => Math.Abs((int)sample));
        double fall = Math.Pow(10, -1.5 / Waveform.Rate), envelope = 0;
        return Signals.Make(samples.Length, i =>
        {
            envelope = Math.Max(Math.Max(Math.Abs((int)samples[i]), fall * envelope), loudest / 10);
            return 16_000 * samples[i] / envelope;
        });
    }
}
