using Earshot.Enhancement;
using static Earshot.Tests.Support.EchoScene;

namespace Earshot.Tests.Unit.Core.Enhancement;

/// <summary>Music in a made-up room, with a hiss 50 dB under its echo.</summary>
public class EchoCancellerTests
{
    private static readonly short[] Played = Music(seconds: 14), Hiss = Signals.Noise(Played.Length, 8, seed: 2);

    [Theory]
    [InlineData(-20)]
    [InlineData(0)]
    [InlineData(15)]
    [InlineData(47.03)]
    [InlineData(160)]
    [InlineData(300)]
    public void The_delay_is_found(double milliseconds) =>
        AssertRemoves(30, new EchoScene { DelayMs = milliseconds }, from: 2, to: 4);

    [Theory]
    [InlineData(33)]
    [InlineData(39)]
    [InlineData(46)]
    public void A_reflection_128_ms_after_the_direct_sound_is_cancelled(double delayMs)
    {
        float[] room = new float[2100];
        (room[12], room[12 + 2048]) = (1, 0.2f);

        AssertRemoves(30, new EchoScene { Room = room, DelayMs = delayMs }, from: 12, to: 14);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(-100)]
    public void Clocks_that_differ_are_followed(double ppm) =>
        AssertRemoves(30, new EchoScene { Ppm = ppm }, from: 12, to: 13.9);

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.7)]
    [InlineData(3)]
    public void A_change_of_volume_is_followed_within_a_tenth_of_a_second(double gain) =>
        AssertRemoves(20, new EchoScene { Volume = time => time < 4 ? 1 : gain }, from: 4.1, to: 4.6);

    [Fact]
    public void The_echo_is_found_again_after_the_amplifier_was_off() =>
        AssertRemoves(30, new EchoScene { Volume = time => time is > 2 and < 10 ? 0 : 1 }, from: 12, to: 14);

    [Theory]
    [InlineData(40)]
    [InlineData(5)]
    [InlineData(250)]
    public void A_new_path_is_learned_within_two_seconds(double delayMs)
    {
        short[] before = new EchoScene().Record(Played, Hiss);
        short[] after = new EchoScene { Room = RoomOf(seed: 2), DelayMs = delayMs }.Record(Played, Hiss);
        short[] microphone = [.. before[..(5 * Signals.Rate)], .. after[(5 * Signals.Rate)..]];

        AssertRemoves(25, microphone, Hiss, from: 7, to: 8, Played);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_loudspeaker_that_clips_is_modelled(bool isSoft) => AssertRemoves(
        30,
        new EchoScene { Loudspeaker = x => isSoft ? 5000 * MathF.Tanh(x / 5000) : Math.Clamp(x, -3500, 3500) },
        from: 12,
        to: 14);

    [Fact]
    public void Two_loudspeakers_are_cancelled_from_a_stereo_reference()
    {
        short[] other = Music(seconds: 14, seed: 2).Scaled(0.5);
        (short[] left, short[] right) = (Played.Plus(other), Played.Plus(other.Scaled(-1)));
        short[] microphone = new EchoScene().Record(left, new EchoScene { Room = RoomOf(seed: 2) }.Record(right, Hiss));

        AssertRemoves(30, microphone, Hiss, from: 4, to: 6, left, right);
    }

    [Fact]
    public void Two_equal_channels_give_what_one_does()
    {
        short[] microphone = new EchoScene().Record(Played[..50_000], Hiss);

        Assert.Equal(
            Cancel(microphone, Played[..50_000]).Output, Cancel(microphone, Played[..50_000], Played[..50_000]).Output);
    }

    [Fact]
    public void A_driver_who_is_louder_than_the_echo_does_not_throw_it_off()
    {
        short[] talk = [.. Enumerable.Range(0, 8).SelectMany(word => Inputs.DriveWord(word)[10_000..18_000])];
        short[] nearEnd = [.. Hiss[..(4 * Signals.Rate)], .. talk.AtFullScale().Scaled(0.6), .. Hiss];

        AssertRemoves(25, new EchoScene().Record(Played, nearEnd), nearEnd, from: 4, to: 8.5, Played);
    }

    [Theory]
    [InlineData("silent", ReferenceFault.None)]
    [InlineData("dithered", ReferenceFault.None)]
    [InlineData("unrelated", ReferenceFault.Unrelated)]
    internal void A_reference_without_an_echo_changes_no_sample(string kind, ReferenceFault fault)
    {
        short[] microphone = [.. Inputs.Drive, .. Inputs.Drive[..50_001]];
        short[] reference = kind switch
        {
            "silent" => new short[microphone.Length],
            "dithered" => Signals.Noise(microphone.Length, 1, seed: 1),
            _ => Music(seconds: 18)[..microphone.Length],
        };

        (short[] output, ReferenceFault found) = Cancel(microphone, reference);

        Assert.Equal(microphone, output);
        Assert.Equal(fault, found);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public void A_reference_with_an_echo_is_not_called_wrong(double delayMs)
    {
        short[] played = Music(seconds: 18);
        short[] microphone = new EchoScene { DelayMs = delayMs }.Record(played, [.. Hiss, .. Hiss]);

        Assert.Equal(ReferenceFault.None, Cancel(microphone, played).Fault);
    }

    [Theory]
    [InlineData(-2)]
    [InlineData(0)]
    [InlineData(2)]
    public void A_second_microphone_is_called_wrong(int samplesLater)
    {
        short[] other = Inputs.Drive[(2 + samplesLater)..^(2 - samplesLater)].Scaled(0.8).Plus(Hiss);

        Assert.Equal(ReferenceFault.NoDelay, Cancel(Inputs.Drive[2..^2], other).Fault);
    }

    [Fact]
    public void Digital_silence_from_the_microphone_stays_so_and_the_filter_outlasts_it()
    {
        short[] microphone = new EchoScene().Record(Played, Hiss);
        microphone.AsSpan(256 * 250, 256 * 250).Clear();

        short[] output = Cancel(microphone, Played).Output;

        Assert.Equal(new short[256 * 250], output[(256 * 250)..(256 * 500)]);
        Assert.InRange(RemovedDb(microphone, output, Hiss, 8.02, 8.2), 30, 70);
    }

    [Fact]
    public void Neither_the_size_of_the_chunks_nor_an_earlier_stream_changes_a_sample()
    {
        short[] played = Played[..60_001];
        short[] microphone = new EchoScene { DelayMs = 3, Ppm = 80 }.Record(played, Hiss);
        (List<short> output, var random) = ([], new Random(1));
        EchoCanceller canceller = Inputs.Gaussians.FrontEnd.CreateEchoCanceller(1, output.AddRange);
        canceller.Accept(
            new EchoScene { Loudspeaker = x => Math.Clamp(x, -2000, 2000), Ppm = -90 }.Record(Played, Hiss), Played);
        canceller.Flush();
        canceller.Reset();
        output.Clear();

        for (int at = 0, count; at < played.Length; at += count)
        {
            count = Math.Min(random.Next(700), played.Length - at);
            canceller.Accept(microphone.AsSpan(at, count), played.AsSpan(at, count));
        }

        canceller.Flush();
        Assert.Equal(Cancel(microphone, played).Output, output);
    }

    /// <summary>Debug builds, which the tests run, throw on any overflow of a scalar or of a sum of products.</summary>
    [Theory]
    [MemberData(nameof(Signals.ExtremeNames), MemberType = typeof(Signals))]
    public void Nothing_overflows_or_diverges_on_extreme_audio(string name)
    {
        short[] extreme = Signals.Extremes[name], music = Played[..extreme.Length], faint = music.Scaled(0.003);
        short[] played = [.. faint, .. extreme, .. music, .. extreme, .. Played[..(4 * Signals.Rate)]];
        short[] nearEnd = [.. Hiss[..(2 * extreme.Length)], .. extreme, .. Hiss];
        short[] microphone = new EchoScene { Volume = time => time < 4 ? 120 : 1 }.Record(played, nearEnd);

        short[] output = Cancel(microphone, played, played.Scaled(-0.5)).Output;

        Assert.All([0, 2, 4, 6], from => Assert.InRange(
            RemovedDb(microphone, output, new short[output.Length], from, from + 2), -1, 120));
        Assert.InRange(RemovedDb(microphone, output, nearEnd, 11, 12), 20, 70);
    }

    /// <summary>
    /// The reference has a clock of its own, 100 ppm faster, and comes in bursts. The room changes each minute.
    /// <c>EARSHOT_HOURS</c> makes it longer than three minutes.
    /// </summary>
    [Fact]
    public void It_keeps_cancelling_for_as_long_as_it_runs()
    {
        const int Period = 10 * Signals.Rate, Chunk = 320;
        short[] loop = Music(seconds: 10.001)[..(Period + 16)], nearEnd = Inputs.Drive.Scaled(0.2);
        float[][] echoes =
        [
            .. from seed in Enumerable.Range(1, 3)
               let scene = new EchoScene { Room = RoomOf(seed), Ppm = 100 }
               select scene.EchoOf([.. loop, .. loop, .. loop])[Period..(2 * Period)],
        ];
        int minutes = int.TryParse(Environment.GetEnvironmentVariable("EARSHOT_HOURS"), out int hours) ? 60 * hours : 3;
        (short[] microphone, short[] played, double[] residuals) =
            (new short[Chunk], [.. loop, .. loop], new double[minutes]);
        long left = 0, given = 0;
        EchoCanceller canceller = Inputs.Gaussians.FrontEnd.CreateEchoCanceller(1, output =>
        {
            foreach (short sample in output)
            {
                double residual = sample - nearEnd[left % nearEnd.Length];
                residuals[left / (6 * Period)] += left++ % (6 * Period) < 3 * Period ? 0 : residual * residual;
            }
        });

        for (long at = 0; at < minutes * 6L * Period; at += Chunk)
        {
            float[] echo = echoes[at / (6 * Period) % echoes.Length];
            for (int i = 0; i < Chunk; i++)
            {
                microphone[i] = short.CreateSaturating(echo[(at + i) % Period] + nearEnd[(at + i) % nearEnd.Length]);
            }

            int count = (int)((at + Chunk) * loop.Length / Period / 1024 * 1024 - given);
            canceller.Accept(microphone, played.AsSpan((int)(given % loop.Length), count));
            given += count;
        }

        double echoEnergy = 3 * echoes.Min(echo => echo.Sum(sample => (double)sample * sample));
        double worst = 10 * Math.Log10(echoEnergy / residuals.Max());
        TestContext.Current.TestOutputHelper?.WriteLine($"the worst of {minutes} second half-minutes: {worst:F1} dB");
        Assert.InRange(worst, 25, 70);
    }

    private static void AssertRemoves(double decibels, EchoScene scene, double from, double to)
    {
        short[] played = Played[..Math.Min((int)((to + 0.5) * Signals.Rate), Played.Length)];
        AssertRemoves(decibels, scene.Record(played, Hiss), Hiss, from, to, played);
    }

    private static void AssertRemoves(
        double decibels, short[] microphone, short[] nearEnd, double from, double to, params short[][] reference)
    {
        double removed = RemovedDb(microphone, Cancel(microphone, reference).Output, nearEnd, from, to);
        TestContext.Current.TestOutputHelper?.WriteLine($"removed: {removed:F1} dB");
        Assert.InRange(removed, decibels, 70);
    }
}
