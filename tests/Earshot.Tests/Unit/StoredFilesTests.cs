using System.Device.Gpio;
using System.IO.Hashing;
using System.Text.Json;
using Earshot.Host.Actions;
using Earshot.Host.Actions.Mqtt;
using Earshot.Host.Boards;
using Earshot.Host.Wyoming;
using Earshot.Tools.Corpus;
using Earshot.Tools.Masters;

namespace Earshot.Tests.Unit;

/// <summary>Every later release must pass these: what users have <see cref="Stored"/> opens, whole.</summary>
public sealed class StoredFilesTests : IDisposable
{
    /// <summary>A better recognizer may move a time by this many seconds, and a confidence by as much.</summary>
    private const double Leeway = 0.15;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("trained")]
    [InlineData("adapted")]
    [InlineData("compiled")]
    [InlineData("network", "1.1")]
    [InlineData("prototypes", "1.1")]
    [InlineData("streams", "1.1")]
    [InlineData("subspace", "1.1")]
    [InlineData("scaled", "1.1")]
    public void A_model_has_all_its_parts_and_hears_what_it_heard(string name, string release = "1.0")
    {
        string model = Stored.PathOf($"{name}.earshot", release);

        AssertHas($"{name}.inspect.json", Call.Tool("inspect", model, "--json"), leeway: 0, release);
        AssertHas($"{name}.jsonl", Hear(model), release: release);
    }

    [Fact]
    public void The_masters_of_a_network_and_of_words_on_it_give_models_that_hear_the_same()
    {
        Call.Tool(Stored.Compile(Stored.PathOf("house.gram"), _scratch["a"], acoustic: Stored.Network)).Succeeded();
        Call.Tool("quantize", Stored.PathOf("prototypes.master", "1.1"), "--out", _scratch["b"]).Succeeded();

        AssertHas("network.jsonl", Hear(_scratch["a"]), release: "1.1");
        AssertHas("prototypes.jsonl", Hear(_scratch["b"]), release: "1.1");
    }

    [Theory]
    [InlineData("streams")]
    [InlineData("subspace")]
    public void A_master_of_the_papers_scorers_gives_a_model_that_hears_the_same(string name)
    {
        Call.Tool("quantize", Stored.PathOf($"{name}.master", "1.1"), "--out", _scratch["m"]).Succeeded();

        AssertHas($"{name}.jsonl", Hear(_scratch["m"]), release: "1.1");
    }

    [Fact]
    public void A_master_of_words_with_variants_keeps_them_and_hears_the_same()
    {
        string master = Stored.PathOf("variants.master", "1.1");

        Call.Tool("quantize", master, "--out", _scratch["m"]).Succeeded();

        Assert.Equal([0, 0, 1, 1, 2, 2], MasterFile.Read(master).Topology.Variants.Select(own => own.Word));
        AssertHas("variants.jsonl", Hear(_scratch["m"]), release: "1.1");
    }

    [Fact]
    public void A_configuration_keeps_its_server_and_its_device_in_Home_Assistant()
    {
        Configuration home = Configuration.Load(Stored.PathOf("home.toml", "1.1"));

        Assert.Equal(new ServerSettings(new("0.0.0.0", 10301), "en-GB"), home.Server);
        Assert.Equal((8, 10), (home.MessagesStaleAfter.Seconds, home.Broker!.KeepAliveSeconds));
        Assert.Null(home.Broker.AvailabilityTopic);
        Assert.Equal(new DiscoverySettings("home", "hall_pi_e8b3351e", "Hall"), home.Broker.Discovery);
    }

    /// <summary>If one changed, dpkg would stop an upgrade to ask everyone who has edited it.</summary>
    [Theory]
    [InlineData("earshot.toml", 0x3A71C028u)]
    [InlineData("wyoming.toml", 0xE5DF3BFFu)]
    public void The_debs_configurations_stay_as_they_were_first_shipped(string name, uint checksum) => Assert.Equal(
        checksum, Crc32.HashToUInt32(File.ReadAllBytes(Repository.PathOf($"packaging/debian/{name}"))));

    [Fact]
    public void A_configuration_and_a_profile_keep_their_reference_their_speaker_and_their_sounds()
    {
        Configuration configuration = Configuration.Load(Stored.PathOf("talking.toml", "1.1"));
        BoardProfile profile = BoardProfiles.Load(Stored.PathOf("talking-board.toml", "1.1"));

        Assert.Equal((new(null, "monitor"), "default"), (configuration.Echo, configuration.Speaker));
        Assert.Equal(
            ["Command play yes.wav", "Rejected play pardon.wav", "Start play ready.wav"],
            configuration.Rules.Select(rule => $"{rule.Kind} {Assert.Single(rule.Steps).Describe(Rule.Start)}"));
        Assert.Equal((new(new(7, 8), null), "plughw:CARD=array"), (profile.Echo, profile.Speaker));
    }

    [Theory]
    [InlineData("8")]
    [InlineData("16")]
    public void The_master_gives_a_model_that_hears_the_same(string bits)
    {
        Call.Tool("quantize", Stored.PathOf("trained.master"), "--bits", bits, "--out", _scratch["m"]).Succeeded();

        AssertHas("trained.jsonl", Hear(_scratch["m"]));
    }

    [Fact]
    public void The_grammar_dictionary_and_bridge_give_a_model_that_hears_the_same()
    {
        string[] compile = Stored.Compile(Stored.PathOf("house.gram"), _scratch["m"]);
        Assert.Empty(Call.Tool([.. compile, "--bridge", Stored.PathOf("phones.bridge")]).Succeeded().Error);

        AssertHas("compiled.jsonl", Hear(_scratch["m"]));
        JsonElement repeated = Call.Device(["try", "--model", _scratch["m"], "--json", "fan on lamp fan"]).Json[0];
        Assert.Equal("""{"thing":"fan","state":"on","more":"lamp fan"}""", $"{repeated.GetProperty("slots")}");
    }

    [Fact]
    public void A_bridge_that_carries_its_front_end_gives_it_to_the_model()
    {
        string bridge = Stored.PathOf("plain.bridge", release: "1.1");
        Call.Tool([.. Stored.Compile(Stored.PathOf("phrases.txt"), _scratch["m"]), "--bridge", bridge]).Succeeded();

        static IEnumerable<byte[]> FrontEndOf(string path) => Resealed.SectionsOf(File.ReadAllBytes(path))
            .Where(section => section.Tag is "MATH" or "FRNT" or "MMSE")
            .Select(section => section.Body);
        Assert.Equal(FrontEndOf(bridge), FrontEndOf(_scratch["m"]));
        Assert.Equal(
            ["hello", "lamp on", "fan off"], Hear(_scratch["m"]).Json.Select(line => $"{line.GetProperty("text")}"));
    }

    [Fact]
    public void Each_phrase_of_the_list_is_its_own_intent()
    {
        Call.Tool(Stored.Compile(Stored.PathOf("phrases.txt"), _scratch["m"])).Succeeded();

        Assert.Equal(
            ["hello", "lamp on", "fan off"],
            Hear(_scratch["m"]).Json.Select(line => line.GetProperty("intent").GetString()));
    }

    [Fact]
    public void The_manifest_gives_its_recording_words_and_labels()
    {
        List<string> faults = [];
        ManifestRow row = Assert.Single(Manifest.Read(Stored.PathOf("manifest.tsv"), faults));

        Assert.Empty(faults);
        Assert.Equal(
            (Stored.PathOf("spoken.wav"), "hello lamp on fan off", "buzzer", "hall"),
            (row.Path, row.Text, row.Speaker, row.Labels["room"]));
    }

    [Fact]
    public void The_configuration_does_what_it_did()
    {
        Call call = Call.Device(
            ["recognize", "--config", Stored.PathOf("house.toml"), "--dry-run", "--json", Stored.PathOf("spoken.wav")]);

        AssertHas("house.jsonl", call);
        Assert.Equal(
            [
                "earshot: wake: would pulse lamp (GPIO 12) for 0.5 s",
                "earshot: lamp on: would set lamp (GPIO 12) to on",
                """earshot: lamp on: would publish to house/switch/lamp, retained: {"said":"lamp on"}""",
                """earshot: fan off: would run ["./fan", "--to=off", "nothing", "{text}"]""",
                """earshot: fan off: would publish to house/switch/fan, retained: {"said":"fan off"}""",
                "earshot: timeout: would toggle lamp (GPIO 12)",
            ],
            call.ErrorLines);
    }

    [Fact]
    public void The_configuration_keeps_the_settings_that_a_dry_run_does_not_show()
    {
        Configuration house = Configuration.Load(Stored.PathOf("house.toml"));
        BrokerSettings broker = house.Broker!;

        Assert.Equal((Stored.PathOf("board.toml"), "hw:CARD=Other", 0.4), (house.Board, house.Device, house.Threshold));
        Assert.Equal(
            [("lamp", 12, false, true), ("fan", 13, true, false)],
            house.Pins.Select(pin => (pin.Name, pin.Number, pin.ActiveLow, pin.StartsOn)));
        Assert.Equal(
            ("localhost", 8884, "house", true, false),
            (broker.Host, broker.Port, broker.Username, broker.UsesTls, broker.IsVersion5));
        Assert.Equal(
            ("house-1", "house/status", 9),
            (broker.ClientId, broker.AvailabilityTopic, house.MessagesStaleAfter.Seconds));
        Assert.Equal(
            "password ca.pem house.pem house.key".Split(' ').Select(name => Stored.PathOf($"secrets/{name}")),
            [broker.PasswordFile, broker.CaFile, broker.CertificateFile, broker.KeyFile]);
    }

    [Fact]
    public void The_profile_keeps_its_wiring()
    {
        BoardProfile board = BoardProfiles.Load(Stored.PathOf("board.toml"));

        Assert.Equal(
            ("A board with one of everything", "pinctrl-test", "plughw:CARD=Mic,DEV=0", 2),
            (board.Description, board.GpioChip, board.Device, board.Channel));
        Assert.Equal(new ButtonSettings(40, ButtonMode.PushToTalk, PinValue.High, HasResistor: true), board.Button);
        Assert.Equal(new LedSettings(41, PinValue.Low), board.Led);
        Assert.Equal(new Apa102Settings(12, 1, 2, 2_000_000, 0.5), board.Apa102);
        Assert.Equal([new(18, "I2S bit clock")], board.Reserved);
    }

    private static Call Hear(string model) =>
        Call.Device(["recognize", "--json", "--threshold", "0.4", "--model", model, Stored.PathOf("spoken.wav")]);

    /// <summary>Each stored line is printed, with each of its fields. Later releases may add fields.</summary>
    private static void AssertHas(string result, Call call, double leeway = Leeway, string release = "1.0")
    {
        string[] stored = File.ReadAllLines(Stored.PathOf($"results/{result}", release));
        Assert.Equal(stored.Length, call.Succeeded().Json.Length);
        foreach ((string line, JsonElement printed) in stored.Zip(call.Json))
        {
            foreach (JsonProperty field in JsonElement.Parse(line).EnumerateObject())
            {
                JsonElement now = printed.GetProperty(field.Name);
                bool isSame = field.Name == "file" ? now.GetString() == Stored.PathOf(field.Value.GetString()!)
                    : now.ValueKind == JsonValueKind.Number
                        ? Math.Abs(now.GetDouble() - field.Value.GetDouble()) <= leeway
                    : JsonElement.DeepEquals(now, field.Value);
                Assert.True(isSame, $"{field} is now {now}");
            }
        }
    }
}
