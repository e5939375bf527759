using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Earshot.Tests.Unit.Audio;
using Earshot.Tools.Corpus;

namespace Earshot.Tests.Corpus;

/// <summary>
/// Real speech scores the same in whatever form it comes. Each clip is a file of its own, so whatever adapts to the
/// input has no time to. It is heard by the built-in model, and by the same words compiled. Forms that give back the
/// very same samples are held to that in the Audio folder.
/// </summary>
public sealed class AudioFormsTests : IDisposable
{
    /// <summary>Points of accuracy. Even an inaudible change tips a few doubtful clips.</summary>
    private const double Lossless = 1, Lossy = 3;

    private const double NoiseDeviation = 1000;

    private static readonly short[] Noise = Signals.Noise(Signals.Rate, NoiseDeviation, seed: 1);

    private static readonly Lazy<Clip[]> Clips =
        new(() => Loaded.Clips(Path.Combine(Inputs.TestSplit, "commands.tsv")));

    private static readonly Lazy<double[]> Clean = new(() => Accuracies(Clips.Value, clip => clip.Samples));

    private static readonly Dictionary<string, (double Tolerance, Func<double[], byte[]> Write)> Forms = new()
    {
        ["-60 dBFS, 16 bits"] = (Lossy, speech => Mono(AtPeak(speech, -60), Wav.Pcm, 16)),
        ["-60 dBFS, 24 bits, DC offset"] =
            (Lossless, speech => Mono(AtPeak(speech, -60).Select(sample => sample - 0.05), Wav.Pcm, 24)),
        ["DC offset"] = (Lossless, speech => Mono(speech.Select(sample => 0.7 * sample + 0.3), Wav.Pcm, 16)),
        ["float, 12 dB over full scale"] = (Lossy, speech => Mono(AtPeak(speech, 12), Wav.Float, 32)),
        ["clipped by 6 dB"] = (Lossy, speech => Mono(Clipped(AtPeak(speech, 6)), Wav.Pcm, 16)),
        ["clipped by 12 dB"] = (Lossy, speech => Mono(Clipped(AtPeak(speech, 12)), Wav.Pcm, 16)),
        ["50 Hz hum"] = (Lossy, speech => Mono(WithHum(speech, 50), Wav.Pcm, 16)),
        ["60 Hz hum"] = (Lossy, speech => Mono(WithHum(speech, 60), Wav.Pcm, 16)),
        ["digital silence around"] =
            (Lossless, speech => Mono([.. new double[Signals.Rate], .. speech, .. new double[8000]], Wav.Pcm, 16)),
        ["one channel of hiss at -70 dBFS"] = (Lossless, speech => Stereo(Hiss(speech, -70), speech)),
        ["opposite phase, unequal, with hiss"] = (Lossless, speech =>
            Stereo(speech, speech.Zip(Hiss(speech, -80), (sample, hiss) => hiss - 0.9 * sample))),
        ["two microphones 6 cm apart"] = (Lossless, speech => Stereo(speech, [0, 0, 0, .. speech])),
    };

    private readonly Scratch _scratch = new();

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Level_and_channels_do_not_change_the_score(string form) => AssertScoresAsClean(
        form, Forms[form].Tolerance, Clips.Value.Select(clip => Forms[form].Write(Scaled(clip.Samples))));

    [Theory]
    [InlineData(8000, Wav.Pcm, 16, null, Lossy)]
    [InlineData(8000, Wav.MuLaw, 8, null, Lossy)]
    [InlineData(8000, Wav.ALaw, 8, null, Lossy)]
    [InlineData(8000, Wav.Pcm, 8, -6, Lossy)]
    [InlineData(16000, Wav.Pcm, 8, null, Lossy)]
    [InlineData(44100, Wav.Pcm, 16, null, Lossless)]
    [InlineData(48000, Wav.Pcm, 32, -60, Lossless)]
    [InlineData(192000, Wav.Pcm, 24, null, Lossless)]
    public void Rate_and_encoding_do_not_change_the_score(int rate, int encoding, int bits, int? peak, double tolerance)
    {
        // One run of sox converts all the clips, each in a second of its own.
        using (FileStream joined = File.Create(_scratch["clips.f64"]))
        {
            foreach (double[] speech in Clips.Value.Select(clip => Scaled(clip.Samples)))
            {
                double[] second = peak is null ? speech : AtPeak(speech, peak.Value);
                Array.Resize(ref second, Signals.Rate);
                joined.Write(MemoryMarshal.AsBytes<double>(second));
            }
        }

        string name = encoding switch
        {
            Wav.ALaw => "a-law",
            Wav.MuLaw => "mu-law",
            _ => bits == 8 ? "unsigned" : "signed",
        };
        string options = $"-r {rate} -e {name} -b {bits}";
        Shell.Run($"sox -D -r 16000 -c 1 clips.f64 {options} -t raw -", _scratch, output => AssertScoresAsClean(
            peak is null ? options : $"{options}, {peak} dBFS",
            tolerance,
            Clips.Value.Select(clip =>
            {
                byte[] second = new byte[rate * bits / 8];
                output.ReadExactly(second);
                int frames = (int)((long)clip.Samples.Length * rate / Signals.Rate);
                return Wav.Of(second[..(frames * bits / 8)], encoding, bits, rate, 1);
            })));
    }

    private static void AssertScoresAsClean(string form, double tolerance, IEnumerable<byte[]> files)
    {
        double[] accuracies = Accuracies(files, file => Reading.Of(file).Samples);
        string figures =
            $"{form}: " + string.Join("; ", accuracies.Zip(Clean.Value, (a, b) => $"{a:F1}%, clean {b:F1}%"));
        TestContext.Current.TestOutputHelper?.WriteLine(figures);
        Assert.True(accuracies.Zip(Clean.Value).All(own => own.First >= own.Second - tolerance), figures);
    }

    private static double[] Accuracies<T>(IEnumerable<T> recordings, Func<T, short[]> read)
    {
        Model[] models = [Model.BuiltIn, Compiled.Of(Inputs.YardstickGrammar("commands"))];
        int[] right = new int[models.Length];
        Parallel.ForEach(
            Partitioner.Create(recordings.Zip(Clips.Value), EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            () => Array.ConvertAll(
                models, model => new RecognitionStream(model, new() { SingleUtterance = true, Threshold = 0 })),
            (trial, _, streams) =>
            {
                short[] samples = read(trial.First);
                foreach ((int i, RecognitionStream stream) in streams.Index())
                {
                    stream.Accept(samples);
                    stream.Finish();
                    Interlocked.Add(ref right[i], stream.PollAll().Count(heard => heard.Text == trial.Second.Row.Text));
                }

                return streams;
            },
            _ => { });
        return Array.ConvertAll(right, count => 100.0 * count / Clips.Value.Length);
    }

    private static double[] Scaled(short[] samples) => Array.ConvertAll(samples, sample => sample / 32768.0);

    private static double[] AtPeak(double[] speech, double decibels)
    {
        double gain = Math.Pow(10, decibels / 20) / speech.Max(Math.Abs);
        return Array.ConvertAll(speech, sample => gain * sample);
    }

    private static IEnumerable<double> Clipped(double[] speech) => speech.Select(sample => Math.Clamp(sample, -1, 1));

    /// <summary>The fundamental is 10 dB under the speech's peak, and its harmonics fall by 6 dB an octave.</summary>
    private static IEnumerable<double> WithHum(double[] speech, int hertz)
    {
        double[] hum =
        [
            .. Enumerable.Range(0, Signals.Rate / 10).Select(i =>
                0.1 * Enumerable.Range(1, 7).Sum(n => Math.Sin(Math.Tau * hertz * n * i / Signals.Rate) / n)),
        ];
        return AtPeak(speech, -10).Select((sample, i) => sample + hum[i % hum.Length]);
    }

    private static double[] Hiss(double[] speech, double decibels)
    {
        double gain = Math.Pow(10, decibels / 20) / NoiseDeviation;
        return Array.ConvertAll(Noise[..speech.Length], sample => gain * sample);
    }

    private static byte[] Mono(IEnumerable<double> samples, int encoding, int bits) =>
        Wav.Encode(samples, encoding, bits, Signals.Rate, 1);

    private static byte[] Stereo(IEnumerable<double> left, IEnumerable<double> right) =>
        Wav.Encode(Wav.Interleave([.. left], [.. right]), Wav.Pcm, 16, Signals.Rate, 2);
}
