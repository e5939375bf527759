using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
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
    private const string Online = "online", Offline = "offline";

    /// <summary>The broker publishes the will after one and a half times this much silence.</summary>
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(20);

    /// <summary>For a name look-up and TLS over a slow link.</summary>
    private static readonly TimeSpan ConnectLimit = TimeSpan.FromSeconds(10);

    /// <summary>Delays the program's exit. Past it, the will says the same.</summary>
    private static readonly TimeSpan GoodbyeLimit = TimeSpan.FromSeconds(1);

    private readonly MqttClient _client = new(new TcpAdapterFactory(), MqttNetNullLogger.Instance);
    private readonly Signal _isLost = new(isSet: false);
    private readonly BrokerAccess _access;
    private readonly TimeProvider _time;
    private BrokerException? _distrust;

    public BrokerConnection(BrokerAccess access, TimeProvider time)
    {
        (_access, _time) = (access, time);
        _client.DisconnectedAsync += _ =>
        {
            _isLost.IsSet = true;
            return Task.CompletedTask;
        };
    }

    public Task Lost => _isLost.WhenSet;

    private BrokerSettings Settings => _access.Settings;

    public async Task OpenAsync(CancellationToken stop)
    {
        MqttClientConnectResult? answer = null;
        await CallAsync(
            async token => answer = await _client.ConnectAsync(Options(), token),
            ConnectLimit,
            fault => _distrust ?? BrokerException.Unreached(fault),
            stop);
        if (answer!.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw BrokerException.Refused(answer.ResultCode);
        }
    }

    /// <returns>The broker's reason if it refuses, or null.</returns>
    public async Task<string?> AnnounceAsync(CancellationToken stop) =>
        Settings.AvailabilityTopic is string topic ? await SendAsync(State(topic, Online), ConnectLimit, stop) : null;

    public Task PingAsync(TimeSpan limit, CancellationToken stop) =>
        CallAsync(_client.PingAsync, limit, BrokerException.Lost, stop);

    /// <summary>Sends a message once, and waits for the broker's receipt for as long as it is fresh.</summary>
    /// <returns>The broker's reason if it refuses, or null.</returns>
    public Task<string?> PublishAsync(Message message, TimeSpan freshFor, CancellationToken stop)
    {
        // A broker keeps messages of QoS 1 for absent subscribers, so a command must either expire or go as QoS 0.
        MqttApplicationMessage packet = State(message.Topic, message.Payload);
        packet.Retain = message.Retain;
        if (!message.Retain && Settings.IsVersion5)
        {
            packet.MessageExpiryInterval = (uint)Math.Ceiling(freshFor.TotalSeconds);
        }
        else if (!message.Retain)
        {
            packet.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtMostOnce;
        }

        return SendAsync(packet, freshFor, stop);
    }

    /// <summary>Says that the device is offline, and disconnects.</summary>
    public Task CloseAsync() => CallAsync(
        async token =>
        {
            if (Settings.AvailabilityTopic is string topic)
            {
                await _client.PublishAsync(State(topic, Offline), token);
            }

            await _client.DisconnectAsync(new MqttClientDisconnectOptions(), token);
        },
        GoodbyeLimit,
        BrokerException.Lost,
        CancellationToken.None);

    public void Dispose() => _client.Dispose();

    private static MqttApplicationMessage State(string topic, string payload) => new()
    {
        Topic = topic,
        PayloadSegment = Encoding.UTF8.GetBytes(payload),
        QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
        Retain = true,
    };

    private async Task<string?> SendAsync(MqttApplicationMessage packet, TimeSpan limit, CancellationToken stop)
    {
        MqttClientPublishResult? receipt = null;
        await CallAsync(
            async token =>
            {
                receipt = await _client.PublishAsync(packet, token);
                if (packet.QualityOfServiceLevel == MqttQualityOfServiceLevel.AtMostOnce)
                {
                    // QoS 0 has no receipt, but the answer to a later packet serves as one.
                    await _client.PingAsync(token);
                }
            },
            limit,
            BrokerException.Lost,
            stop);
        return receipt!.IsSuccess ? null : $"{receipt.ReasonCode}";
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

    private MqttClientOptions Options()
    {
        var options = new MqttClientOptions
        {
            ProtocolVersion = Settings.IsVersion5 ? MqttProtocolVersion.V500 : MqttProtocolVersion.V311,
            ClientId = Settings.ClientId,
            Credentials = Settings.Username is string user ? new MqttClientCredentials(user, _access.Password) : null,
            CleanSession = true,
            KeepAlivePeriod = KeepAlive,
            ChannelOptions = new MqttClientTcpOptions
            {
                RemoteEndpoint = new DnsEndPoint(Settings.Host, Settings.Port),

                // Closing discards what was not delivered. The kernel would otherwise go on resending it for minutes.
                LingerState = new LingerOption(enable: true, seconds: 0),
                TlsOptions = TlsOptions(),
            },
        };
        if (Settings.AvailabilityTopic is string topic)
        {
            options.WillTopic = topic;
            options.WillPayload = Encoding.UTF8.GetBytes(Offline);
            options.WillQualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce;
            options.WillRetain = true;
        }

        return options;
    }

    private MqttClientTlsOptions TlsOptions() => new()
    {
        UseTls = Settings.UsesTls,
        TrustChain = _access.Authorities,
        ClientCertificatesProvider = new DefaultMqttCertificatesProvider(_access.Identity),

        // Lists of revoked certificates are on the internet, which the device need not have.
        RevocationMode = X509RevocationMode.NoCheck,
        CertificateValidationHandler = check =>
        {
            _distrust = BrokerException.Distrusted(check.SslPolicyErrors, check.Chain);
            return _distrust is null;
        },
    };
}
