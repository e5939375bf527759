using System.Collections.Concurrent;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;
using Earshot.WakeWord;

namespace Earshot.Tests.Corpus;

/// <summary>
/// Real speech in a car at 15 dB, under the echo of what the device plays, which is 10 dB louder than the driver. The
/// loudspeaker compresses its peaks, and the room is a recorded one, shortened to a cabin's decay.
/// </summary>
public class EchoTests
{
    private const double CarSnr = 15, EchoSnr = -10, GapSeconds = 1.5;

    private static readonly ConcurrentDictionary<string, Lazy<double>> PlainHits = [];

    /// <summary>In dB, for 17 s each. The amplifier is off in one of them.</summary>
    private static readonly double[] VolumeSteps = [0, -12, 0, -6, -20, 3, -60, 0];

    public static MatrixTheoryData<string, string> HarderScenes =>
        new(["music", "talk"], ["300 ms late", "100 ppm fast", "100 ppm slow", "volume steps", "clipping"]);

    private static EchoScene Cabin => new()
    {
        Room = [.. Waveform.FromPcm(Recordings.Load(Directory.GetFiles(Path.Combine(Inputs.TestSplit, "rooms"))[0]))
            .Take(2000).Select((tap, i) => tap * MathF.Exp(-i / 320f))],
        Loudspeaker = sample => 32768 * MathF.Tanh(sample / 32768),
    };

    /// <summary>With a new reflection 10 dB under the sound.</summary>
    private static EchoScene MovedCabin
    {
        get
        {
            float[] room = Cabin.Room, later = [.. new float[37], .. room];
            return Cabin with { Room = [.. room.Zip(later, (own, other) => 0.9f * own + 0.3f * other)] };
        }
    }

    [Theory]
    [MemberData(nameof(HarderScenes))]
    public void A_harder_scene_costs_at_most_5_points(string sound, string kind)
    {
        var drive = new Drive("wake", sound);
        float ceiling =
            drive.Played.Select(sample => Math.Abs((float)sample)).Order().ElementAt(drive.Played.Length / 20 * 19);
        EchoScene scene = kind switch
        {
            "300 ms late" => Cabin with { DelayMs = 300 },
            "100 ppm fast" => Cabin with { DelayMs = 100, Ppm = 100 },
            "100 ppm slow" => Cabin with { Ppm = -100 },
            "volume steps" => Cabin with { Volume = time => Waveform.Amplitude(VolumeSteps[(int)(time / 17) % 8]) },
            _ => Cabin with { Loudspeaker = sample => Math.Clamp(sample, -ceiling, ceiling) },
        };

        Figure.AtMost(5, Plain(sound) - drive.Hits(drive.Hear(scene)));
    }

    [Theory]
    [InlineData("music", 93)]
    [InlineData("talk", 94)]
    public void The_wake_words_are_heard(string sound, double floor) => Figure.AtLeast(floor, Plain(sound));

    [Fact]
    public void Orders_are_heard_under_music()
    {
        var drive = new Drive("orders", "music");

        Figure.AtLeast(92, TestSplit.RightOrders(drive.Sort(drive.Hear(Cabin))));
    }

    /// <summary>The device says the driver's words without a pause, and the room keeps changing.</summary>
    [Theory]
    [InlineData("commands", 85, 0)]
    [InlineData("wake", 88, -5)]
    public void Telling_the_compensator_what_is_left_is_measured_against_the_canceller_alone(
        string set, double floor, double leastGain)
    {
        var drive = new Drive(set, "the same words");
        Recognition[] told = drive.Hear(Cabin, MovedCabin), alone = drive.Hear(Cabin, MovedCabin, tellsResidual: false);

        Figure.AtLeast(floor, drive.Hits(told));
        Figure.AtLeast(leastGain, drive.Hits(told) - drive.Hits(alone));
        Figure.AtMost(drive.Unsaid(alone), drive.Unsaid(told));
    }

    [Fact]
    public void Telling_it_keeps_out_short_words_of_the_devices_own()
    {
        var drive = new Drive("commands", "own voice");
        int told = drive.Hear(Cabin, MovedCabin).Length;
        int alone = drive.Hear(Cabin, MovedCabin, tellsResidual: false).Length;

        Figure.AtMost(3, told);
        Figure.AtLeast(25, alone - told);
    }

    [Fact]
    public void The_device_never_wakes_itself() => Assert.Empty(new Drive("wake", "own voice").Hear(Cabin, MovedCabin));

    private static double Plain(string sound) => PlainHits.GetOrAdd(sound, new Lazy<double>(() =>
    {
        var drive = new Drive("wake", sound);
        return drive.Hits(drive.Hear(Cabin));
    })).Value;

    /// <summary>
    /// One set's clips in a row. With "own voice" it is the device that says them, and the driver is silent.
    /// </summary>
    private sealed class Drive
    {
        private const int MostClips = 200;

        private readonly SnrMeter _meter = new();
        private readonly List<(Clip Clip, double Start, double End)> _clips = [];
        private readonly string _set, _sound;
        private readonly float[] _nearEnd;

        public Drive(string set, string sound)
        {
            (_set, _sound) = (set, sound);
            List<float> speech = [];
            Clip[] clips = TestSplit.Load(set);
            foreach (Clip clip in clips.Where((_, i) => i % (1 + clips.Length / MostClips) == 0))
            {
                speech.AddRange(new float[(int)(GapSeconds * Waveform.Rate)]);
                double start = (double)speech.Count / Waveform.Rate;
                speech.AddRange(Levelled(clip));
                _clips.Add((clip, start, (double)speech.Count / Waveform.Rate));
            }

            speech.AddRange(new float[2 * Waveform.Rate]);
            float[] car = Looped(Noise("car"), speech.Count);
            float carGain = _meter.UnitNoiseGain(car) * Waveform.Amplitude(-CarSnr);
            _nearEnd = [.. car.Select((noise, i) => carGain * noise + (sound == "own voice" ? 0 : speech[i]))];
            float[] played = sound switch
            {
                "music" => Looped(Noise("music"), speech.Count),
                "talk" => Looped([.. TestSplit.Load("sentences").Take(150).SelectMany(Levelled)], speech.Count),
                "the same words" => Looped([.. _clips.SelectMany(each => Levelled(each.Clip))], speech.Count),
                _ => [.. speech],
            };
            Played = Waveform.ToPcm(played, 0.9f / Waveform.Peak(played));
        }

        public short[] Played { get; }

        /// <param name="other">If there is one, the two take turns of 20 s.</param>
        public Recognition[] Hear(EchoScene scene, EchoScene? other = null, bool tellsResidual = true)
        {
            float[][] echoes = other is null ? [scene.EchoOf(Played)] : [scene.EchoOf(Played), other.EchoOf(Played)];
            float[] steady = (scene with { Volume = _ => 1 }).EchoOf(Played[..2_000_000]);
            float gain = (_sound == "music" ? _meter.UnitNoiseGain(steady) : _meter.UnitGain(steady))
                * Waveform.Amplitude(-EchoSnr);
            float[] microphone =
                [.. _nearEnd.Select((own, i) => own + gain * echoes[i / (20 * Waveform.Rate) % echoes.Length][i])];
            var options = new RecognizerOptions
            {
                ReferenceChannels = 1,
                Spot = _set != "orders",
                CompensatesResidualEcho = tellsResidual,
            };
            short[] samples = Waveform.ToPcm(microphone, 0.95f / Waveform.Peak(microphone));
            return [.. EchoScene.Recognize(Compiled.Of(Inputs.YardstickGrammar(_set)), options, samples, Played)
                .Where(heard => heard.Kind == EventKind.Command)];
        }

        /// <summary>Each clip, with the commands whose middle lies in it or within half a gap of it.</summary>
        public IEnumerable<(Clip Clip, List<Recognition> Heard)> Sort(Recognition[] commands) => _clips.Select(each => (
            each.Clip,
            commands.Where(heard => Math.Abs((heard.Start + heard.End).TotalSeconds - each.Start - each.End)
                < each.End - each.Start + GapSeconds).ToList()));

        /// <summary>In percent: heard once and right.</summary>
        public double Hits(Recognition[] commands) =>
            Sort(commands).Average(each => each.Heard.Texts().SequenceEqual([each.Clip.Row.Text]) ? 100 : 0);

        /// <summary>How many commands the driver did not give.</summary>
        public int Unsaid(Recognition[] commands) =>
            commands.Length - Sort(commands).Count(each => each.Heard.Texts().Contains(each.Clip.Row.Text));

        private static float[] Noise(string name) =>
            Waveform.FromPcm(Recordings.Load(Path.Combine(Inputs.TestSplit, "noise", $"{name}.wav")));

        private static float[] Looped(float[] sound, int length)
        {
            float[] looped = new float[length];
            Waveform.Loop(sound, 0, looped);
            return looped;
        }

        private float[] Levelled(Clip clip)
        {
            float[] speech = Waveform.Trim(Waveform.FromPcm(clip.Samples));
            float gain = _meter.UnitGain(speech);
            return Array.ConvertAll(speech, sample => gain * sample);
        }
    }
}
