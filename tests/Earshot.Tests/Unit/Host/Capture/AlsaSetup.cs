using System.Runtime.InteropServices;

namespace Earshot.Tests.Unit.Host.Capture;

/// <summary>A configuration for the real libasound, in which a file is the microphone. No real card is in it.</summary>
internal sealed class AlsaSetup : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly List<string> _lines = [];

    public AlsaSetup() =>
        Assert.SkipUnless(NativeLibrary.TryLoad("libasound.so.2", out _), "Install libasound2.");

    public (string Name, string Value) Variable =>
        ("ALSA_CONFIG_PATH", _scratch.Write("asound.conf", string.Join('\n', _lines)));

    /// <summary>The drive at this rate, each channel scaled by its gain, in one of ALSA's formats.</summary>
    public static byte[] Drive(string format, int rate, params double[] gains)
    {
        short[] drive = Inputs.Drive;
        IEnumerable<double> samples = Enumerable.Range(0, (int)((drive.Length - 1L) * rate / Signals.Rate))
            .Select(frame => (double)frame * Signals.Rate / rate)
            .Select(at => double.Lerp(drive[(int)at], drive[(int)at + 1], at % 1) / 32768)
            .SelectMany(sample => gains.Select(gain => gain * sample));
        int bits = format switch { "S16_LE" or "S16_BE" => 16, "S24_3LE" => 24, _ => 32 };
        int encoding = format == "FLOAT_LE" ? Wav.Float : Wav.Pcm;
        byte[] bytes = Wav.Encode(samples, encoding, bits, rate, gains.Length)[Wav.HeaderLength..];
        return format == "S16_BE" ? [.. bytes.Select((_, index) => bytes[index ^ 1])] : bytes;
    }

    /// <summary>The file plugin, which gives whatever form is asked of it.</summary>
    public void AddFile(string name, byte[] samples) => Add($$"""
        pcm.{{name}} {
            type file
            slave.pcm { type null }
            file "/dev/null"
            infile "{{_scratch.Write($"{name}.raw", samples)}}"
            hint.description "A recording"
        }
        """);

    /// <summary>The card of scripted-card.c, named "card", which hears the drive.</summary>
    public void AddCard(string format, int rate, double[] gains, string fault = "none", double seconds = 0) =>
        AddCard(Drive(format, rate, gains), format, rate, gains.Length, fault, seconds);

    public void AddCard(byte[] samples, string format, int rate, int channels, string fault, double seconds)
    {
        Assert.SkipUnless(
            File.Exists("/usr/bin/clang") && File.Exists("/usr/include/alsa/pcm_external.h"),
            "Install clang and libasound2-dev.");
        string source = Repository.PathOf("tests/Earshot.Tests/Unit/Host/Capture/scripted-card.c");
        Call.Process(["clang", "-shared", "-fPIC", "-DPIC", source, "-o", _scratch["card.so"], "-lasound"]).Succeeded();
        Add($$"""
            pcm_type.scripted.lib "{{_scratch["card.so"]}}"
            pcm.card {
                type scripted
                file "{{_scratch.Write("card.raw", samples)}}"
                format {{format}} rate {{rate}} channels {{channels}}
                fault {{fault}} frame {{(int)(seconds * rate)}}
            }
            """);
    }

    public void Add(string definition) => _lines.Add(definition);

    public void Dispose() => _scratch.Dispose();
}
