using Earshot.ModelFiles;
using Earshot.Tools.Corpus;

namespace Earshot.Tests.Unit.Tools.Compiling;

/// <summary>The rules that hold for trained models hold for compiled ones.</summary>
public abstract class CompiledModelTests(bool isSphinx, int resultCount)
{
    private static readonly RecognizerOptions All = new() { Threshold = 0 };
    private static readonly RecognizerOptions Single = new() { SingleUtterance = true, Threshold = 0 };

    private readonly byte[] _bytes = Compiled.BytesOf(Compiled.CarGrammar, isSphinx);
    private readonly Model _model = Compiled.Of(Compiled.CarGrammar, isSphinx);
    private readonly short[] _car = Recordings.Load(Compiled.CarPath);

    [Fact]
    public void What_is_read_writes_back_to_the_same_bytes() => Assert.Equal(_bytes, ModelFile.Write(_model));

    [Fact]
    public void Chunks_and_earlier_streams_change_no_result()
    {
        var recognizer = new Recognizer(_model, All);
        recognizer.Accept(Inputs.Drive);
        recognizer.Finish();
        var heard = new List<Recognition>();
        recognizer.Recognized += (_, recognition) => heard.Add(recognition);
        foreach (short[] chunk in _car.Chunk(157))
        {
            recognizer.Accept(chunk);
        }

        recognizer.Finish();
        Assert.Equal(Stages.Recognize(_car, All, _model), heard);
        Assert.Equal(resultCount, heard.Count);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(2.4)]
    public void Level_does_not_change_the_words(double gain) =>
        Assert.Equal(Compiled.CarPhrases, Stages.Recognize(_car.Scaled(gain), model: _model).Texts());

    [Fact]
    public void Other_words_and_steady_noise_are_rejected()
    {
        Assert.Equal(8, Stages.Recognize(Inputs.Drive, All, _model).Count);
        Assert.Empty(Stages.Recognize(Inputs.Drive, model: _model));
        Assert.Empty(Stages.Recognize(
            Signals.Noise(3 * Signals.Rate, 500, seed: 1), new RecognizerOptions { SingleUtterance = true }, _model));
    }

    [Theory]
    [MemberData(nameof(Signals.ExtremeNames), MemberType = typeof(Signals))]
    public void An_extreme_signal_overflows_nothing_and_is_no_command(string name) => Assert.All(
        Stages.Recognize(Signals.Extremes[name], Single, _model), heard => Assert.InRange(heard.Confidence, 0, 0.5));

    [Fact]
    public void The_longest_utterance_overflows_nothing()
    {
        short[] loud = Signals.Make(31 * Signals.Rate, i => (i / 20 + i / 3000) % 2 * 60000.0 * (i / 2400 % 2) - 30000);
        Assert.InRange(Assert.Single(Stages.Recognize(loud, Single, _model)).Confidence, 0, 0.5);
    }

    [Fact]
    public void Nothing_is_allocated_per_frame()
    {
        var recognizer = new Recognizer(_model, Single);
        long BytesFor(short[] samples)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            recognizer.Accept(samples);
            recognizer.Finish();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // One object in each of the 1,500 frames would come to 36 KB.
        BytesFor(_car);
        Assert.InRange(BytesFor(_car), 1, 8000);
    }

    public sealed class OfTheNetwork() : CompiledModelTests(isSphinx: false, resultCount: 5);

    public sealed class OfSphinx() : CompiledModelTests(isSphinx: true, resultCount: 4);
}
