using Earshot.Tests.Unit.Tools.Adaptation;
using Earshot.Tools.Corpus;

namespace Earshot.Tests.Published;

/// <summary>
/// Every build of the program must print the same bytes. Most of the audio is so noisy that the confidence is short of
/// 1, where its three decimals follow the search's scores to a few parts in 256 of a nat.
/// </summary>
public sealed class SameBitsTests : IDisposable
{
    private readonly string _x64 = Inputs.X64Program;
    private readonly Scratch _scratch = new();
    private readonly string[] _files;

    public SameBitsTests()
    {
        IEnumerable<short[]> noisy = Enumerable.Range(0, 96).Select(i =>
        {
            short[] word = Inputs.DriveWord(i % 8), noise = Signals.Noise(word.Length, 1200 + 30 * i, seed: i);
            return Signals.Make(word.Length, at => (word[at] + noise[at]) / (1 + i % 5 * 20.0));
        });
        IEnumerable<double> stereo =
            Inputs.Drive[..100000].SelectMany(sample => Enumerable.Range(0, 6).Select(i => sample / (40000.0 + i)));
        _files =
        [
            Inputs.DrivePath,
            _scratch.Write(
                "resampled.wav", Wav.Encode(Inputs.Drive.Select(sample => sample / 32768.0), Wav.Float, 32, 14700, 1)),
            _scratch.Write("decimated.wav", Wav.Encode(stereo, Wav.Pcm, 16, 48000, 2)),
            .. noisy.Concat(Signals.Extremes.Values).Select((samples, i) => _scratch.Write($"{i}.wav", samples)),
        ];
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("--threshold 0")]
    [InlineData("--threshold 0 --single")]
    [InlineData("--threshold 0 --single --n-best 9")]
    public void An_emulated_Cortex_A53_and_a_processor_without_vectors_print_what_x64_does(string options) =>
        AssertSameOnAllThree(["recognize", "--json", .. options.Split(' '), .. _files]);

    [Theory]
    [InlineData("--tracker em")]
    [InlineData("--tracker proximal --relaxation 0.5")]
    [InlineData("--tracker proximal-search --compensation model")]
    [InlineData("--tracker particles")]
    public void The_papers_methods_give_the_same_on_all_three(string options) => AssertSameOnAllThree(
        ["recognize", "--json", "--threshold", "0", .. options.Split(' '), .. _files[3..19]]);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_compiled_model_gives_the_same_on_all_three(bool isSphinx)
    {
        short[] car = Recordings.Load(Compiled.CarPath);
        string[] arguments =
        [
            "recognize", "--json", "--threshold", "0",
            "--model", _scratch.Write("car.earshot", Compiled.BytesOf(Compiled.CarGrammar, isSphinx)),
            Inputs.DrivePath,
            .. Enumerable.Range(0, 8).Select(i =>
            {
                short[] noise = Signals.Noise(car.Length, 500 + 250 * i, seed: i);
                return _scratch.Write($"car{i}.wav", Signals.Make(car.Length, at => (car[at] + noise[at]) / 2.0));
            }),
        ];
        AssertSameOnAllThree(arguments);
    }

    [Fact]
    public void An_adapted_model_gives_the_same_on_all_three() => AssertSameOnAllThree(
    [
        "recognize", "--json", "--threshold", "0",
        "--model", _scratch.Write("adapted.earshot", FarDrive.CorrectedBytes),
        .. _files[3..35],
        .. _files[^Signals.Extremes.Count..],
    ]);

    /// <summary>Between them, the two hold every scorer and every kind of feature.</summary>
    [Theory]
    [InlineData("streams")]
    [InlineData("subspace")]
    public void The_papers_scorers_give_the_same_on_all_three(string name)
    {
        short[] spoken = Recordings.Load(Stored.PathOf("spoken.wav"))[5000..16000];
        IEnumerable<string> files = Enumerable.Range(0, 12).Select(i =>
        {
            short[] noise = Signals.Noise(spoken.Length, 30 << (i / 2), seed: i);
            return _scratch.Write($"spoken{i}.wav", Signals.Make(spoken.Length, at => (spoken[at] + noise[at]) / 2.0));
        });

        AssertSameOnAllThree(
        [
            "recognize", "--json", "--single", "--threshold", "0", "--alternatives", "3",
            "--model", Stored.PathOf($"{name}.earshot", "1.1"), .. files, .. _files[^4..],
        ]);
    }

    private void AssertSameOnAllThree(string[] arguments)
    {
        string expected = Expected(arguments);

        Assert.Equal(expected, Call.Process([_x64, .. arguments]).Succeeded().Output);
        Assert.Equal(expected, Call.Process([.. Call.Emulated(), .. arguments]).Succeeded().Output);
        Assert.Equal(expected, WithoutVectors(arguments));
    }

    private static string WithoutVectors(string[] arguments) =>
        Call.Process([.. Call.Built("earshot"), .. arguments], ("DOTNET_EnableHWIntrinsic", "0")).Succeeded().Output;

    private static string Expected(string[] arguments)
    {
        Call call = Call.Device(arguments).Succeeded();
        Assert.InRange(
            call.Json.Count(json => json.GetProperty("confidence").GetDouble() is > 0.05 and < 0.95), 5, int.MaxValue);
        return call.Output;
    }
}
