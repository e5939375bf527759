using Earshot.Text;

namespace Earshot.Host.Benchmarking;

/// <summary>Plays the audio once for its results and its memory, and then some more times against the clock.</summary>
internal sealed class Benchmark
{
    /// <summary>No pass starts after this time, so a slow board does few. Longer gives steadier figures.</summary>
    private const long PatienceNs = 2 * Clock.Second;

    private const int MostPasses = 15;

    private readonly BestTime _whole = new();
    private readonly StageTimes _times = new();
    private readonly GarbageLimit _garbage = new();
    private readonly HopTimer _hops;
    private readonly EchoStage? _echo;
    private readonly FrameStages _frameStages;

    private Benchmark(Model model, RecognitionStream recognizer)
    {
        _hops = new HopTimer(recognizer);
        ILaterStages later = model.Confidence.Streams
            ? new StreamingStages(model, _times, _ => { })
            : new UtteranceStages(model, _times, _ => { });
        _echo = recognizer.ReferenceChannels > 0 ? new EchoStage(model, recognizer.ReferenceChannels) : null;
        _frameStages = new FrameStages(model, _times, later, _echo?.Canceller.Residual);
    }

    /// <exception cref="InputException">The audio is bad.</exception>
    /// <param name="modelOptions">They make another run of the program load the same model.</param>
    public static Figures Run(ChosenModel chosen, string? modelPath, string[] modelOptions, IBenchAudio audio)
    {
        Model model = chosen.Model;
        RecognitionStream recognizer = chosen.CreateRecognizer(new() { ReferenceChannels = audio.ReferenceChannels });
        var results = new Results(recognizer, audio);

        // Before any of the benchmark's own buffers exists.
        long? peakMemoryBytes = Machine.PeakMemoryBytes();

        var benchmark = new Benchmark(model.For(new()), recognizer);
        int passes = 0;
        for (long endNs = Clock.NowNs + PatienceNs; passes == 0 || (passes < MostPasses && Clock.NowNs < endNs);)
        {
            benchmark.Time(audio);
            passes++;
        }

        double FrameUs(long passNs) => passNs / (Clock.Microsecond * results.FrameCount);

        return new Figures
        {
            ModelPath = modelPath,
            AudioPath = audio.Path,
            Results = results,
            Passes = passes,
            Hops = benchmark._hops,
            FrameUs = FrameUs(benchmark._whole.Ns),
            StagesUs = Array.ConvertAll(benchmark._times.PassNs(), FrameUs),
            Echo = benchmark._echo is EchoStage echo ? (FrameUs(echo.PassNs), echo.RemovedDb) : null,
            StartUpMs = StartUp.MedianMs(modelOptions),
            PeakMemoryBytes = peakMemoryBytes,
        };
    }

    /// <summary>The whole and its stages take turns, so that a change of clock speed or load affects both.</summary>
    private void Time(IBenchAudio audio)
    {
        audio.Play(block =>
        {
            _whole.Add(_hops.Accept(block, audio.Reference));
            _frameStages.Accept(_echo is null ? block : _echo.Accept(block, audio.Reference));
            _whole.EndBlock();
            _times.EndBlock();
            _garbage.Enforce();
        });
        _whole.Add(_hops.Finish());
        _frameStages.Accept(_echo is null ? [] : _echo.Flush());
        _frameStages.Finish();
        _echo?.EndPass();
        _whole.EndPass();
        _times.EndPass();
    }
}
