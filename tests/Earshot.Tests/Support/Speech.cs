using System.Collections.Concurrent;
using Earshot.Tools.Augmentation;
using Earshot.Tools.Corpus;

namespace Earshot.Tests.Support;

/// <summary>Streams of synthetic speech, from flite.</summary>
internal static class Speech
{
    private static readonly ConcurrentDictionary<(string, string), short[]> Takes = [];

    public static TheoryData<string> Voices => ["slt", "rms", "awb"];

    /// <summary>Without the pauses that flite leaves around it, and with its peak at −9 dBFS.</summary>
    public static short[] Of(string text, string voice = "slt") => Takes.GetOrAdd((text, voice), _ =>
    {
        Assert.SkipUnless(File.Exists("/usr/bin/flite"), "Install Debian's flite.");
        using var scratch = new Scratch();
        Call.Process(["flite", "-voice", voice, "-t", text, "-o", scratch["take.wav"]]).Succeeded();
        short[] take = Recordings.Load(scratch["take.wav"]).AtFullScale().Scaled(0.35);
        int first = Array.FindIndex(take, sample => Math.Abs(sample) > 200);
        return take[first..Array.FindLastIndex(take, sample => Math.Abs(sample) > 200)];
    });

    public static short[] Pause(double seconds) => new short[(int)(seconds * Waveform.Rate)];

    /// <summary>The parts in a row, a second from the start and three from the end, in a faint hiss.</summary>
    public static short[] Stream(params short[][] parts)
    {
        short[] all = [.. Pause(1), .. parts.SelectMany(part => part), .. Pause(3)];
        return all.Plus(Signals.Noise(all.Length, 40, seed: 1));
    }

    /// <summary>With another sound, which is repeated as need be.</summary>
    public static short[] Plus(this short[] samples, short[] other) =>
        Signals.Make(samples.Length, i => samples[i] + other[i % other.Length]);

    /// <summary>Each event of a stream, with the time at which it came.</summary>
    public static List<(Recognition Heard, TimeSpan At)> Listen(Model model, RecognizerOptions options, short[] samples)
    {
        (var stream, int done) = (new RecognitionStream(model, options), 0);
        List<(Recognition, TimeSpan)> events = [];
        foreach (short[] hop in samples.Chunk(Waveform.Rate / 100).Append([]))
        {
            done += hop.Length;
            (hop is [] ? stream.Finish : (Action)(() => stream.Accept(hop)))();
            events.AddRange(
                stream.PollAll().Select(heard => (heard, TimeSpan.FromSeconds((double)done / Waveform.Rate))));
        }

        return events;
    }
}
