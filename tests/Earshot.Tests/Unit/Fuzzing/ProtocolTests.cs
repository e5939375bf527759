using System.Text;
using System.Text.Json;
using Earshot.Host;
using Earshot.Host.Actions;
using Earshot.Host.Actions.Mqtt;
using Earshot.Host.Capture;
using Earshot.Host.Wyoming;
using Earshot.Tests.Unit.Host.Capture;
using Earshot.Tests.Unit.Host.Wyoming;

namespace Earshot.Tests.Unit.Fuzzing;

/// <summary>What other programs send: Wyoming's clients, a broker, and PipeWire.</summary>
public sealed class ProtocolTests
{
    [Fact]
    public void A_damaged_Wyoming_conversation_is_answered_or_refused()
    {
        RecognizerPool pool = Events.Pool(Model.BuiltIn, wakePhrase: "go");
        byte[] samples = [.. Enumerable.Repeat("ab"u8.ToArray(), 400).SelectMany(pair => pair)];
        byte[][] conversations =
        [
            [.. Events.Of("describe"), .. Events.Chunks(samples, 16000, 2, 1, 700), .. Events.Stop],
            [.. Events.Of("detect", "{\"names\":[\"go\"]}"), .. Events.Chunks(samples, 8000, 1, 2), .. Events.Stop],
            [.. "{\"type\":\"ping\",\"data\":{\"text\":\"a\"}}\n"u8, .. Events.Chunks(samples, 48000, 3, 4)],
        ];
        Fuzzer.Run(2000, mutator =>
        {
            byte[] sent = mutator.OneOf(conversations);
            sent = mutator.OneOf(true, false) ? mutator.Bytes(sent) : mutator.Text(Encoding.UTF8.GetString(sent));
            Assert.All(
                Events.Converse(pool, sent),
                answer => Assert.Matches("^(info|transcript|not-detected|pong|error) ", answer));
        });
    }

    [Fact]
    public void Damaged_settings_of_discovery_give_topics_that_Home_Assistant_takes_or_are_refused()
    {
        using var scratch = new Scratch();
        string text = File.ReadAllText(Stored.PathOf("home.toml", "1.1"));
        Fuzzer.Run(1000, mutator =>
        {
            string path = scratch.Write("c", mutator.Text(text));
            if (Configuration.Load(path).Broker?.Discovery is DiscoverySettings settings)
            {
                string intent = Encoding.UTF8.GetString(mutator.Text("turn on"));
                Assert.All(new DiscoveryEntities(settings, "status").Describe([intent]), entity =>
                {
                    Assert.Matches("^[^+#]+/(sensor|switch|event)/[a-zA-Z0-9_-]+/[a-zA-Z0-9_-]+/config$", entity.Topic);
                    Assert.Matches(
                        "^earshot/[a-zA-Z0-9_/-]+$", $"{JsonElement.Parse(entity.Payload).GetProperty("state_topic")}");
                });
            }
        });
    }

    [Fact]
    public void Damaged_messages_from_the_broker_change_only_the_devices_own_topics()
    {
        using var announcer = new DiscoveryAnnouncer(new("ha", "car", "Car"), "status", ["go"], new MuteState());
        (string, string)[] messages =
            [("ha/status", "online"), ("earshot/car/mute/set", "ON"), ("ha/event/car/old/config", "{}")];
        for (int seed = 0; seed < 2000; seed++)
        {
            var mutator = new Mutator(new Random(seed));
            (string topic, string payload) = mutator.OneOf(messages);
            announcer.Receive(new Publication(Damage(topic), Damage(payload), Retain: mutator.OneOf(true, false)));

            string Damage(string text) =>
                mutator.OneOf(true, false) ? text : Encoding.UTF8.GetString(mutator.Text(text));
        }

        List<string> topics = [];
        while (announcer.Take() is Publication due)
        {
            topics.Add(due.Topic);
        }

        Assert.InRange(topics.Count, 6, 405);
        Assert.All(
            topics, topic => Assert.Matches("^(status|earshot/car/mute|ha/[a-z]+/car/[a-zA-Z0-9_-]+/config)$", topic));
    }

    [Fact]
    public void A_damaged_update_from_PipeWire_is_read_or_refused() => Fuzzer.Run(500, mutator =>
    {
        var graph = new PipeWireGraph(processId: 77);
        graph.Update(Encoding.UTF8.GetString(mutator.Text(PipeWireGraphTests.Dump("\"client.id\":3"))));
        _ = graph.HearsLoudspeaker;
    });
}
