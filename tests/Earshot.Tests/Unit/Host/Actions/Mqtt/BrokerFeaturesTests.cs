namespace Earshot.Tests.Unit.Host.Actions.Mqtt;

/// <summary>Brokers that lack parts of MQTT, or have their own limits.</summary>
public sealed class BrokerFeaturesTests : IDisposable
{
    private const string Actions =
        "\n[on]\ngo = [{ publish = 'a', payload = '1' }, { publish = 'b', payload = '2', retain = true }]";

    private readonly Rig _rig = new();
    private readonly Mosquitto _broker = new();

    public static MatrixTheoryData<string, string> Lacks =>
        new(["5", "3.1.1"], ["max_qos 0", "retain_available false", "max_qos 0\nretain_available false"]);

    public void Dispose()
    {
        _rig.Dispose();
        _broker.Dispose();
    }

    [Theory]
    [MemberData(nameof(Lacks))]
    public async Task All_is_sent_with_what_the_broker_has(string protocol, string settings)
    {
        await _broker.Start($"allow_anonymous true\n{settings}");
        using Subscriber subscriber = await Subscriber.To(_broker);
        _rig.Start($"{_broker.Toml}protocol = '{protocol}'{Actions}");
        _rig.Say("go");
        await _rig.Finish();
        _rig.Runner.Dispose();

        await subscriber.Expect("status online", "a 1", "b 2", "status offline");
        _rig.AssertLog(settings.Contains("retain") ? ["retains nothing"] : []);
    }

    [Fact]
    public async Task Availability_can_be_turned_off()
    {
        await _broker.Start();
        using Subscriber subscriber = await Subscriber.To(_broker);
        _rig.Start(_broker.Toml.Replace("'status'", "false") + Actions);
        _rig.Say("go");

        await subscriber.Expect("a 1", "b 2");
    }

    [Theory]
    [InlineData("", 15)]
    [InlineData("max_keepalive 10", 7.5)]
    public async Task An_idle_connection_is_pinged_in_time_by_the_monotonic_clock(string settings, double seconds)
    {
        await _broker.Start($"allow_anonymous true\n{settings}");
        using var link = new Link(_broker.Port, Link.Ping);
        _rig.Start($"[mqtt]\nhost = '127.0.0.1'\nport = {link.Port}");
        await _rig.Finish();
        Assert.Equal(seconds, await _rig.Clock.NextWait(wait => wait is > 0 and not 10));

        _rig.Pass(seconds);
        await link.Died;
        _rig.Pass(10);
        await _rig.Logged("has gone away");
    }
}
