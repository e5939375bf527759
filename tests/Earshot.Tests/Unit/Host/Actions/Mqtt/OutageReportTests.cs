using System.Net.Sockets;
using Earshot.Host.Actions.Mqtt;
using Earshot.Host.Actions.Steps;
using MQTTnet;

namespace Earshot.Tests.Unit.Host.Actions.Mqtt;

public sealed class OutageReportTests : IDisposable
{
    private static readonly BrokerException Lost = BrokerException.Lost(new IOException());

    private readonly Rig _rig = new();
    private readonly List<string> _lines = [];
    private readonly OutageReport _report;

    public OutageReportTests() =>
        _report = new OutageReport(_rig.Load("mqtt.host = 'localhost'").Broker!, new ActionLog(_lines.Add));

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void An_outage_gives_one_warning_until_something_needs_mending()
    {
        _report.Connected();
        _report.Lost(Lost, wasSteady: true);
        for (int attempt = 0; attempt < 100; attempt++)
        {
            _report.FailedToConnect(BrokerException.Unreached(new SocketException((int)SocketError.HostNotFound)));
            _report.FailedToConnect(BrokerException.Unreached(new TimeoutException()));
            _report.FailedToConnect(BrokerException.Unreached(new IOException()));
            _report.FailedToConnect(BrokerException.Refused(MqttClientConnectResultCode.NotAuthorized));
        }

        _report.Connected();
        AssertLines("has gone away", "refused the login", "connected");
    }

    [Fact]
    public void A_connection_that_keeps_breaking_is_told_of_once_until_it_has_been_steady()
    {
        for (int round = 0; round <= 100; round++)
        {
            _report.Connected();
            _report.Lost(Lost, wasSteady: round == 100);
        }

        AssertLines("has gone away", "connected", "client_id", "connected", "has gone away");
    }

    private void AssertLines(params string[] parts)
    {
        Assert.Equal(parts.Length, _lines.Count);
        Assert.All(parts, (part, i) => Assert.Contains(part, _lines[i], StringComparison.Ordinal));
    }
}
