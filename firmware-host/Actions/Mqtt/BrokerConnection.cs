using System.Net;
using System.Text;
using Earshot.Host.Actions.Steps;
using MQTTnet;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>
/// One connection, with a clean session, so that nothing sent on it can turn up after it. Its methods throw
/// <see cref="BrokerException"/> when they fail, time out or are stopped, and it is then of no further use.
/// </summary>
internal sealed class BrokerConnection : IDisposable
{
    public const string Online = "online", Offline = "offline";

    /// <summary>A broker of MQTT 5 discards larger packets for us. None that is wanted comes near.</summary>
    private const uint MaxPacketBytes = 64 << 10;

    /// <summary>For a name look-up and TLS over a slow link, and for any answer that no command waits for.</summary>
    private static readonly TimeSpan AnswerLimit = TimeSpan.FromSeconds(10);

    /// <summary>Delays the program's exit. Past it, the will says the same.</summary>
    private static readonly TimeSpan GoodbyeLimit = TimeSpan.FromSeconds(1);

    private readonly MqttClient _client = new(new TcpAdapterFactory(), MqttNetNullLogger.Instance);
    private readonly Signal _isLost = new(isSet: false);
    private readonly BrokerAccess _access;
    private readonly TimeProvider _time;

    /// <param name="features">Those that the will may use.</param>
    public BrokerConnection(BrokerAccess access, BrokerFeatures features, TimeProvider time)
    {
        (_access, Features, _time) = (access, features, time);
        _client.DisconnectedAsync += _ =>
        {
            _isLost.IsSet = true;
            return Task.CompletedTask;
        };
    }

    /// <summary>Once it is open, those that the broker is known or taken to have.</summary>
    public BrokerFeatures Features { get; private set; }

    public Task Lost => _isLost.WhenSet;

    private BrokerSettings Settings => _access.Settings;

    private MqttQualityOfServiceLevel BestQos => Features.HasFlag(BrokerFeatures.Qos1)
        ? MqttQualityOfServiceLevel.AtLeastOnce
        : MqttQualityOfServiceLevel.AtMostOnce;

    public async Task OpenAsync(CancellationToken stop)
    {
        var dialer = new BrokerDialer(_access);
        MqttClientConnectResult? answer = null;
        await CallAsync(
            async token => answer = await _client.ConnectAsync(Options(dialer), token),
            AnswerLimit,
            fault => dialer.Distrust ?? BrokerException.Unreached(fault),
            stop);
        if (answer!.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw BrokerException.Refused(answer.ResultCode);
        }

        if (Settings.IsVersion5)
        {
            Features = (answer.RetainAvailable ? BrokerFeatures.Retain : 0)
                | (answer.MaximumQoS > MqttQualityOfServiceLevel.AtMostOnce ? BrokerFeatures.Qos1 : 0);
        }

        _ = KeepAliveAsync(answer.ServerKeepAlive > 0 ? answer.ServerKeepAlive : Settings.KeepAliveSeconds, stop);
    }

    /// <param name="receive">Takes each message that comes, on another thread.</param>
    /// <returns>The first filter that the broker refuses, or null.</returns>
    public async Task<string?> SubscribeAsync(string[] filters, Action<Publication> receive, CancellationToken stop)
    {
        _client.ApplicationMessageReceivedAsync += arrival =>
        {
            MqttApplicationMessage packet = arrival.ApplicationMessage;
            receive(new Publication(packet.Topic, packet.ConvertPayloadToString() ?? "", packet.Retain));
            return Task.CompletedTask;
        };
        var options = new MqttClientSubscribeOptions { TopicFilters = [.. filters.Select(Filter)] };
        MqttClientSubscribeResult? answer = null;
        await CallAsync(
            async token =>
                answer = await _client.SubscribeAsync(options, token), AnswerLimit, BrokerException.Lost, stop);
        return answer!.Items.FirstOrDefault(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2)
            ?.TopicFilter.Topic;

        static MQTTnet.Packets.MqttTopicFilter Filter(string topic) => new() { Topic = topic };
    }

    public Task PingAsync(TimeSpan limit, CancellationToken stop) =>
        CallAsync(_client.PingAsync, limit, BrokerException.Lost, stop);

    /// <summary>Sends a message once, and waits for the broker's receipt for as long as it is fresh.</summary>
    /// <param name="freshFor">Null for a state, which is always worth sending.</param>
    /// <returns>The broker's reason if it refuses, or null.</returns>
    public async Task<string?> PublishAsync(Publication publication, TimeSpan? freshFor, CancellationToken stop)
    {
        // A broker keeps messages of QoS 1 for absent subscribers, so a command must either expire or go as QoS 0.
        MqttApplicationMessage packet = PacketOf(publication);
        if (!publication.Retain && freshFor is TimeSpan left && Settings.IsVersion5)
        {
            packet.MessageExpiryInterval = (uint)Math.Ceiling(left.TotalSeconds);
        }
        else if (!publication.Retain)
        {
            packet.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtMostOnce;
        }

        MqttClientPublishResult? receipt = null;
        await CallAsync(
            async token =>
                receipt = await SendAsync(packet, token), freshFor ?? AnswerLimit, BrokerException.Lost, stop);
        return receipt!.IsSuccess ? null : $"{receipt.ReasonCode}";
    }

    /// <summary>Says that the device is offline, and disconnects.</summary>
    public Task CloseAsync() => CallAsync(
        async token =>
        {
            if (Settings.AvailabilityTopic is string topic)
            {
                await SendAsync(PacketOf(new Publication(topic, Offline, Retain: true)), token);
            }

            await _client.DisconnectAsync(new MqttClientDisconnectOptions(), token);
        },
        GoodbyeLimit,
        BrokerException.Lost,
        CancellationToken.None);

    public void Dispose()
    {
        _isLost.IsSet = true;
        _client.Dispose();
    }

    private MqttApplicationMessage PacketOf(Publication publication) => new()
    {
        Topic = publication.Topic,
        PayloadSegment = Encoding.UTF8.GetBytes(publication.Payload),
        QualityOfServiceLevel = BestQos,
        Retain = publication.Retain && Features.HasFlag(BrokerFeatures.Retain),
    };

    private async Task<MqttClientPublishResult> SendAsync(MqttApplicationMessage packet, CancellationToken token)
    {
        MqttClientPublishResult receipt = await _client.PublishAsync(packet, token);
        if (packet.QualityOfServiceLevel == MqttQualityOfServiceLevel.AtMostOnce)
        {
            // QoS 0 has no receipt, but the answer to a later packet serves as one.
            await _client.PingAsync(token);
        }

        return receipt;
    }

    /// <summary>
    /// MQTTnet's own pings follow the calendar clock, which may be set back, and ignore the broker's period.
    /// </summary>
    private async Task KeepAliveAsync(int periodSeconds, CancellationToken stop)
    {
        try
        {
            while (true)
            {
                await Lost.WaitAsync(TimeSpan.FromSeconds(periodSeconds * 0.75), _time, stop)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (Lost.IsCompleted || stop.IsCancellationRequested)
                {
                    return;
                }

                await PingAsync(AnswerLimit, stop);
            }
        }
        catch (BrokerException)
        {
            _isLost.IsSet = true;
        }
    }

    private async Task CallAsync(
        Func<CancellationToken, Task> call,
        TimeSpan limit,
        Func<Exception, BrokerException> explain,
        CancellationToken stop)
    {
        using var deadline = new CancellationTokenSource(limit, _time);
        using var end = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, stop);
        try
        {
            await call(end.Token).WaitAsync(end.Token);
        }
        catch (Exception fault)
        {
            // MQTTnet lets through what sockets, TLS and its own races throw. None of it may end the reconnecting.
            throw explain(deadline.IsCancellationRequested ? new TimeoutException() : fault);
        }
    }

    private MqttClientOptions Options(BrokerDialer dialer)
    {
        var options = new MqttClientOptions
        {
            ProtocolVersion = Settings.IsVersion5 ? MqttProtocolVersion.V500 : MqttProtocolVersion.V311,
            ClientId = Settings.ClientId,
            Credentials = Settings.Username is string user ? new MqttClientCredentials(user, _access.Password) : null,
            CleanSession = true,
            KeepAlivePeriod = TimeSpan.FromSeconds(Settings.KeepAliveSeconds),
            MaximumPacketSize = Settings.IsVersion5 ? MaxPacketBytes : 0,
            ChannelOptions = new MqttClientTcpOptions
            {
                RemoteEndpoint = new DnsEndPoint(Settings.Host, Settings.Port),
                StreamProvider = dialer,
            },
        };
        if (Settings.AvailabilityTopic is string topic)
        {
            options.WillTopic = topic;
            options.WillPayload = Encoding.UTF8.GetBytes(Offline);
            options.WillQualityOfServiceLevel = BestQos;
            options.WillRetain = Features.HasFlag(BrokerFeatures.Retain);
        }

        return options;
    }
}
