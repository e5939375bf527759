using System.Threading.Channels;
using MQTTnet;
using MQTTnet.Protocol;

namespace Earshot.Tests.Unit.Host.Actions.Mqtt;

/// <summary>Sees every message on a broker, with the flags that it was published with.</summary>
internal sealed class Subscriber : IDisposable
{
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly Channel<MqttApplicationMessage> _received = Channel.CreateUnbounded<MqttApplicationMessage>();

    public static async Task<Subscriber> To(Mosquitto broker)
    {
        var subscriber = new Subscriber();
        subscriber._client.ApplicationMessageReceivedAsync +=
            arrival => subscriber._received.Writer.WriteAsync(arrival.ApplicationMessage).AsTask();
        await subscriber._client.ConnectAsync(
            new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", broker.OpenPort).Build());
        await subscriber._client.SubscribeAsync(new MqttTopicFilterBuilder()
            .WithTopic("#")
            .WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
            .WithRetainAsPublished()
            .Build());
        return subscriber;
    }

    public Task<MqttApplicationMessage> Next() => _received.Reader.ReadAsync().AsTask().WaitAsync(Rig.Patience);

    public async Task<MqttApplicationMessage> Next(Func<MqttApplicationMessage, bool> fits) =>
        await Next() is var message && fits(message) ? message : await Next(fits);

    public Task Send(string topic, string payload, bool retain = false) =>
        _client.PublishStringAsync(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, retain);

    /// <summary>The next messages are exactly these, each given as "topic payload".</summary>
    public async Task Expect(params string[] messages)
    {
        foreach (string expected in messages)
        {
            MqttApplicationMessage message = await Next();
            Assert.Equal(expected, $"{message.Topic} {message.ConvertPayloadToString()}");
        }
    }

    public void Dispose() => _client.Dispose();
}
