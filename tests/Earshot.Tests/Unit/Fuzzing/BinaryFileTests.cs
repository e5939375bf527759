using Earshot.Tests.Unit.Audio;
using Earshot.Text;
using Earshot.Tools.Corpus;

namespace Earshot.Tests.Unit.Fuzzing;

public sealed class BinaryFileTests : IDisposable
{
    /// <summary>The stored recording's first word.</summary>
    private static readonly byte[] Word = Wav.Of(Recordings.Load(Stored.PathOf("spoken.wav"))[5000..16000]);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_damaged_WAV_stream_is_read_or_refused()
    {
        double[] tone = [.. Enumerable.Range(0, 720).Select(i => Math.Sin(i) / 2)];
        byte[] plain = Wav.Encode(tone, Wav.Pcm, 16, 16000, 1), deep = Wav.Encode(tone, Wav.Pcm, 24, 44100, 2);
        byte[] pcmGuid = Convert.FromHexString("0100000000001000800000AA00389B71");
        byte[] extension = [.. Wav.Field(22, 2), .. Wav.Field(24, 2), .. Wav.Field(3, 4), .. pcmGuid];
        byte[] sizes = [.. Wav.Field(plain.Length + 28, 8), .. Wav.Field(2 * tone.Length, 8), .. new byte[12]];
        byte[] endless = plain.Claiming(-1, -1);
        byte[][] streams =
        [
            plain,
            Wav.Encode(tone, Wav.Float, 32, 48000, 6).Claiming(0, 0),
            [.. Wav.Encode(tone[..16], Wav.MuLaw, 8, 8000, 1), .. Wav.Encode(tone, Wav.Float, 64, 192000, 2)],
            [.. plain[..36], .. Wav.Chunk("LIST", [.. "INFOa"u8]), .. plain[36..], .. Wav.Chunk("id3 ", new byte[9])],
            [.. deep[..12], .. Wav.Chunk("fmt ", [0xFE, 0xFF, .. deep[22..36], .. extension]), .. deep[36..]],
            [.. "RF64"u8, .. endless[4..12], .. Wav.Chunk("ds64", sizes), .. endless[12..]],
        ];
        Fuzzer.Run(1500, mutator =>
        {
            byte[] stream = mutator.Bytes(mutator.OneOf(streams));
            InputException.Guard("-", () => mutator.OneOf(true, false) ? Reading.Of(stream) : Reading.OfPipe(stream));
        });
    }

    [Theory]
    [InlineData("trained.earshot")]
    [InlineData("adapted.earshot")]
    [InlineData("compiled.earshot")]
    [InlineData("network.earshot", "1.1")]
    [InlineData("values.earshot", "1.1")]
    [InlineData("streams.earshot", "1.1")]
    [InlineData("subspace.earshot", "1.1")]
    [InlineData("scaled.earshot", "1.1")]
    public void A_damaged_model_listens_or_is_refused(string name, string release = "1.0")
    {
        byte[] file = File.ReadAllBytes(Stored.PathOf(name, release));
        Fuzzer.Run(200, mutator =>
        {
            string model = _scratch.Write("model", mutator.Sections(file));
            Call.Tool("inspect", model).ThrowIfRefused();
            string[] options = mutator.OneOf<string[]>(
                [], ["--single"], ["--single"], ["--single"], ["--single", "--wake", "hello"], ["--tracker", "em"],
                ["--single", "--compensation", "model"], ["--single", "--tracker", "proximal-search"]);
            Call call = Call.Device(["recognize", "--model", model, "--json", "--all", .. options, "-"], Word);
            call.ThrowIfRefused();
            Assert.All(call.Json, line => Assert.InRange(line.GetProperty("end").GetDouble(), 0, 1));
        });
    }

    [Theory]
    [InlineData("network.master")]
    [InlineData("network.acoustic")]
    public void A_damaged_network_gives_a_model_that_listens_or_is_refused(string name)
    {
        byte[] file = File.ReadAllBytes(Stored.PathOf(name, "1.1"));
        Fuzzer.Run(150, mutator => MakeAndListen(Stored.Compile(
            Stored.PathOf("phrases.txt"),
            _scratch["model"],
            acoustic: _scratch.Write("master", mutator.Sections(file)))));
    }

    [Theory]
    [InlineData("trained.master", "1.0")]
    [InlineData("prototypes.master", "1.1")]
    [InlineData("variants.master", "1.1")]
    [InlineData("streams.master", "1.1")]
    [InlineData("subspace.master", "1.1")]
    public void A_damaged_master_gives_a_model_that_listens_or_is_refused(string name, string release)
    {
        byte[] file = File.ReadAllBytes(Stored.PathOf(name, release));
        Fuzzer.Run(150, mutator =>
        {
            string master = _scratch.Write("master", mutator.Sections(file));
            MakeAndListen("quantize", master, "--bits", mutator.OneOf("8", "16"), "--out", _scratch["model"]);
        });
    }

    [Theory]
    [InlineData("phones.bridge", "1.0")]
    [InlineData("plain.bridge", "1.1")]
    public void A_damaged_bridge_gives_a_model_that_listens_or_is_refused(string name, string release)
    {
        byte[] file = File.ReadAllBytes(Stored.PathOf(name, release));
        string[] compile = Stored.Compile(Stored.PathOf("phrases.txt"), _scratch["model"]);
        Fuzzer.Run(
            60, mutator => MakeAndListen([.. compile, "--bridge", _scratch.Write("bridge", mutator.Sections(file))]));
    }

    [Fact]
    public void A_damaged_phone_model_gives_a_model_that_listens_or_is_refused()
    {
        string grammar = _scratch.Write("list.txt", "ba ka\nbak");
        Fuzzer.Run(150, mutator =>
        {
            var toy = new ToySphinx
            {
                HasBinaryDefinition = mutator.OneOf(true, false),
                IsBigEndian = mutator.OneOf(true, false),
                HasChecksums = mutator.OneOf(true, false, false),
                WeightBits = mutator.OneOf(4, 8, 32),
                StreamCount = mutator.OneOf(1, 3),
            };
            using var scratch = new Scratch();
            string folder = toy.Write(scratch), path = mutator.OneOf([.. Directory.GetFiles(folder).Order()]);
            bool isText = Path.GetFileName(path) is var name
                && (name == "feat.params" || name == "mdef" && !toy.HasBinaryDefinition);
            File.WriteAllBytes(
                path, isText ? mutator.Text(File.ReadAllText(path)) : mutator.Bytes(File.ReadAllBytes(path)));
            MakeAndListen("compile", grammar, "--acoustic", folder, "--out", _scratch["model"]);
        });
    }

    private void MakeAndListen(params string[] making)
    {
        Call.Tool(making).ThrowIfRefused();
        Call.Device(["recognize", "--model", _scratch["model"], "--single", "--all", "-"], Word).Succeeded();
    }
}
