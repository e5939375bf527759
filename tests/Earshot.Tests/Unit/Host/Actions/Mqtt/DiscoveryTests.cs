using System.Text.Json;
using Earshot.Graph;
using Earshot.Host.Actions.Mqtt;
using MQTTnet;

namespace Earshot.Tests.Unit.Host.Actions.Mqtt;

/// <summary>The built-in model's eight words as a device, with the test in the place of Home Assistant.</summary>
public sealed class DiscoveryTests : IDisposable
{
    private readonly Rig _rig = new();
    private readonly Mosquitto _broker = new();

    private string Toml => $"{_broker.Toml}client_id = 'car'\ndiscovery = true\n";

    public void Dispose()
    {
        _rig.Dispose();
        _broker.Dispose();
    }

    [Fact]
    public async Task The_device_is_announced_and_a_command_fires_the_event_that_was_announced_for_it()
    {
        using Subscriber home = await Start();
        Dictionary<string, string> states = await UntilOnline(home);
        var go = JsonElement.Parse(states["homeassistant/event/car/go/config"]);
        var last = JsonElement.Parse(states["homeassistant/sensor/car/last/config"]);

        Assert.Equal(Inputs.DriveWords.Length + 3, states.Count);
        Assert.Equal("OFF", states["earshot/car/mute"]);
        Assert.Equal(
            ("status", "[\"car\"]"), (Field(go, "availability_topic"), Field(go.GetProperty("device"), "identifiers")));

        _rig.Say("go");
        MqttApplicationMessage[] fired = [await home.Next(), await home.Next()];
        Assert.Equal([Field(last, "state_topic"), Field(go, "state_topic")], fired.Select(message => message.Topic));
        Assert.DoesNotContain(fired, message => message.Retain);
        var payload = JsonElement.Parse(fired[1].ConvertPayloadToString());
        Assert.Equal(
            (Field(go, "event_types"), "go"), ($"[\"{Field(payload, "event_type")}\"]", Field(payload, "text")));
    }

    [Fact]
    public async Task It_announces_itself_again_when_Home_Assistant_restarts()
    {
        using Subscriber home = await Start();
        Dictionary<string, string> first = await UntilOnline(home);
        await home.Send("homeassistant/status", "offline");
        await home.Send("homeassistant/status", "online");

        await home.Expect("homeassistant/status offline", "homeassistant/status online");
        Assert.Equal(first, await UntilOnline(home));
    }

    [Fact]
    public async Task The_switch_and_the_button_share_one_state_and_a_switch_on_the_board_wins()
    {
        using Subscriber home = await Start();
        string topic = Field(
            JsonElement.Parse((await UntilOnline(home))["homeassistant/switch/car/mute/config"]), "command_topic");

        await home.Send(topic, "ON");
        await home.Expect($"{topic} ON", "earshot/car/mute ON");
        Assert.True(_rig.Mute.IsMuted);
        _rig.Mute.Toggle();
        await home.Expect("earshot/car/mute OFF");

        _rig.Mute.Hold(true);
        await home.Expect("earshot/car/mute ON");
        await home.Send(topic, "OFF");
        await home.Send("homeassistant/status", "online");
        Assert.Equal("ON", (await UntilOnline(home))["earshot/car/mute"]);
    }

    [Fact]
    public async Task An_old_event_is_withdrawn_and_an_old_order_is_not_obeyed()
    {
        await _broker.Start();
        using Subscriber home = await Subscriber.To(_broker);
        await home.Send("earshot/car/mute/set", "ON", retain: true);
        await home.Send("homeassistant/event/car/jump/config", "{}", retain: true);
        await home.Send("homeassistant/event/van/jump/config", "{}", retain: true);
        _rig.Start(Toml);

        MqttApplicationMessage withdrawal = await home.Next(message => message.Payload.IsEmpty);
        Assert.Equal(("homeassistant/event/car/jump/config", true), (withdrawal.Topic, withdrawal.Retain));
        Assert.False(_rig.Mute.IsMuted);
    }

    [Fact]
    public async Task A_reload_announces_new_intents_and_withdraws_old_ones()
    {
        using Subscriber home = await Start();
        await UntilOnline(home);
        _rig.Runner.Reconfigure(_rig.Load(Toml).For(Phrasebook.Of("go: go", "steer: left"), new()));

        Assert.Equal(
            Inputs.DriveWords.Except(["go"]).Order().Select(word => $"homeassistant/event/car/{word}/config"),
            (await Task.WhenAll(Enumerable.Range(0, 7).Select(_ => home.Next()))).Select(gone => gone.Topic).Order());
        Assert.Equal("homeassistant/event/car/steer/config", (await home.Next()).Topic);
    }

    [Fact]
    public async Task A_trial_fires_the_events_and_announces_nothing()
    {
        await _broker.Start();
        using Subscriber home = await Subscriber.To(_broker);
        Call.Device(["try", "--config", _rig.Scratch.Write("c", Toml), "go"]).Succeeded();

        Assert.Equal(
            ["earshot/car/last", "earshot/car/event/go"], [(await home.Next()).Topic, (await home.Next()).Topic]);
    }

    [Fact]
    public void A_grammar_of_endless_phrases_has_one_event_for_all()
    {
        string[] intents = IntentList.Of(Compiled.Of(Compiled.CarGrammar).Grammar, wakePhrase: null);
        Model loop = Model.BuiltIn.With(grammar: new CompiledGrammar(
            [.. Model.BuiltIn.Words], new DecodingGraph(2, [new(0, 1, 0, 1, 0), new(1, 1, 1, 1, 0)], new HmmState[2])));

        Assert.Contains("setFan", intents);
        Assert.DoesNotContain("go", IntentList.Of(Model.BuiltIn.Grammar, wakePhrase: "go"));
        Assert.Empty(IntentList.Of(loop.Grammar, wakePhrase: null));
        Assert.Single(
            new DiscoveryEntities(new("p", "n", "d"), null).Describe([]), entity =>
                entity.Topic == "p/event/n/command/config");
    }

    [Fact]
    public void Names_stay_text_and_keep_apart_in_topics()
    {
        string[] names =
            ["a b", "a_b", "a/b", "a+b", "#", "$SYS", "{{ 1 }}", "\"}", "ü", "é", "~", new('x', 999), new('x', 998)];
        var settings = new DiscoverySettings("homeassistant", DiscoverySettings.LevelOf("my/car"), "{{ \"car\" }}");
        Publication[] events = new DiscoveryEntities(settings, "status").Describe(names)[2..];

        Assert.Distinct(events.Select(entity => entity.Topic));
        foreach ((string name, Publication entity) in names.Zip(events))
        {
            var config = JsonElement.Parse(entity.Payload);
            Publication fired = new DiscoveryStep(settings, IsOfIntent: true, default).PublicationFor(Rig.Heard(name));
            Assert.Matches("^homeassistant/event/[a-zA-Z0-9_-]+/[a-zA-Z0-9_-]{1,80}/config$", entity.Topic);
            Assert.Matches("^earshot/[a-zA-Z0-9_-]+/event/[a-zA-Z0-9_-]+$", fired.Topic);
            Assert.Equal((name, fired.Topic), (Field(config, "name"), Field(config, "state_topic")));
            Assert.Equal(name, Field(JsonElement.Parse(fired.Payload), "event_type"));
            Assert.Equal(settings.DeviceName, Field(config.GetProperty("device"), "name"));
        }
    }

    private static string Field(JsonElement json, string name) => $"{json.GetProperty(name)}";

    /// <summary>The retained states that come before the device says that it is online.</summary>
    private static async Task<Dictionary<string, string>> UntilOnline(Subscriber home)
    {
        Dictionary<string, string> states = [];
        while (await home.Next(message => message.Retain) is { Topic: not "status" } state)
        {
            states.Add(state.Topic, state.ConvertPayloadToString());
        }

        return states;
    }

    private async Task<Subscriber> Start()
    {
        await _broker.Start();
        Subscriber home = await Subscriber.To(_broker);
        _rig.Start(Toml);
        return home;
    }
}
