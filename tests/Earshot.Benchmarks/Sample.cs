using Earshot.CommandLine;
using Earshot.Compensation;
using Earshot.Decoding;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Tools.Corpus;

namespace Earshot.Benchmarks;

/// <summary>A model, a recording for it, and what each stage makes of the recording's first command.</summary>
internal sealed class Sample
{
    public const string Trained = "built-in";
    public const string Compiled = "compiled";

    private Sample(Model model, string recording, double commandSeconds)
    {
        Model = model;
        Recording = Recordings.Load(PathOf(recording));
        NoisyFrameStream stream = model.FrontEnd.CreateStream(frame => Utterance.Add(frame, Utterance.FrameCount));
        stream.Accept(Recording.AsSpan(Frames.SampleRate / 2, (int)(commandSeconds * Frames.SampleRate)));
        stream.Finish();
        Decoding = new UtteranceDecoder(model, new RecognizerOptions()).Decode(Utterance)!.Value;
    }

    public Model Model { get; }

    public short[] Recording { get; }

    public Utterance Utterance { get; } = new();

    public DecodedUtterance Decoding { get; }

    /// <summary>The middle of the first word.</summary>
    public int SpokenFrame => (Decoding.Best.Words[0].FirstFrame + Decoding.Best.Words[0].LastFrame) / 2;

    /// <param name="kind"><see cref="Trained"/> or <see cref="Compiled"/>.</param>
    public static Sample Of(string kind) =>
        kind == Trained ? new Sample(Model.BuiltIn, "drive.wav", 1.6) : new Sample(Compile("car.gram"), "car.wav", 3.4);

    /// <summary>The <see cref="SpokenFrame"/> as the compensator gets it.</summary>
    public (short[] BandsQ8, short[] NoiseQ8, short[] DeviationQ8) Relative()
    {
        NoisyFrame frame = Utterance[SpokenFrame];
        (short[] bandsQ8, short[] noiseQ8) = (new short[Frames.BandStride], new short[Frames.BandStride]);
        SpeechLevel.Normalize(frame.BandsQ8, Decoding.Features[SpokenFrame].LevelQ8, bandsQ8);
        SpeechLevel.Normalize(frame.NoiseMeanQ8, Decoding.Features[SpokenFrame].LevelQ8, noiseQ8);
        return (bandsQ8, noiseQ8, frame.NoiseDeviationQ8.ToArray());
    }

    private static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, name);

    private static Model Compile(string grammar)
    {
        var terminal = new Terminal("earshot-model", () => Stream.Null, TextWriter.Null, Console.Error);
        string model = PathOf(Path.ChangeExtension(grammar, "earshot"));
        return Tools.Program.Run(terminal, ["compile", PathOf(grammar), "--out", model]) == ExitCode.Done
            ? Model.Load(model)
            : throw new InvalidOperationException($"{grammar} could not be compiled.");
    }
}
