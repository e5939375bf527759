using BenchmarkDotNet.Attributes;
using Earshot.Confidence;
using Earshot.Confidence.Words;

namespace Earshot.Benchmarks;

/// <summary>Each verifier's network on one command.</summary>
public class Verifiers
{
    private Sample _trained = null!;
    private IUtteranceVerifier _verifier = null!;
    private VerifierPass _pass = null!;
    private Candidate _candidate = null!;

    [GlobalSetup]
    public void Prepare()
    {
        _trained = Sample.Of(Sample.Trained);
        _verifier = _trained.Model.UtteranceConfidence.Verifier.CreateVerifier(_trained.Model);
        Sample compiled = Sample.Of(Sample.Compiled);
        _pass = new VerifierPass(WordVerifierModel.Of(compiled.Model).Network);
        var stream = new RecognitionStream(
            compiled.Model, new() { SingleUtterance = true }, new() { Candidate = found => _candidate = found });
        stream.Accept(compiled.Recording.AsSpan(0, 4 * Recognizer.SampleRate));
        stream.Finish();
    }

    [Benchmark]
    public int Utterance() => _verifier.Score(_trained.Decoding).OddsQ8;

    [Benchmark]
    public int Words() => _pass.ScorePhrase(_candidate).SaidQ8;
}
