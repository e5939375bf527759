using BenchmarkDotNet.Attributes;

namespace Earshot.Benchmarks;

/// <summary>A recognizer on a whole sample recording: 14 s for the built-in model, 15 s for the compiled.</summary>
public class WholePipeline
{
    private short[] _recording = [];
    private Recognizer _recognizer = null!;

    [Params(Sample.Trained, Sample.Compiled)]
    public string Kind { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        Sample sample = Sample.Of(Kind);
        (_recording, _recognizer) = (sample.Recording, new Recognizer(sample.Model));
    }

    [Benchmark]
    public void Recognize()
    {
        _recognizer.Accept(_recording);
        _recognizer.Finish();
    }
}
