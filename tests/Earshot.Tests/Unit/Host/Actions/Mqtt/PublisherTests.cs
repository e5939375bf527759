using MQTTnet;
using MQTTnet.Protocol;

namespace Earshot.Tests.Unit.Host.Actions.Mqtt;

public sealed class PublisherTests : IDisposable
{
    private const string Words = "\n[[on.'*']]\npublish = 'heard'\npayload = '{text}'\n";

    /// <summary>The limit of one attempt to connect, which is no pause between attempts.</summary>
    private const double ConnectSeconds = 10;

    private readonly Rig _rig = new();
    private readonly Mosquitto _broker = new();

    public void Dispose()
    {
        _rig.Dispose();
        _broker.Dispose();
    }

    [Fact]
    public async Task By_default_a_command_is_its_JSON_between_online_and_offline()
    {
        await _broker.Start();
        using Subscriber subscriber = await Subscriber.To(_broker);
        _rig.Start($"[mqtt]\nhost = 'localhost'\nport = {_broker.Port}\n[on.go]\npublish = 'car/{{intent}}'");
        _rig.Say("left", "go");
        await _rig.Finish();
        _rig.Runner.Dispose();

        await subscriber.Expect(
            $"earshot/{Environment.MachineName}/status online",
            """car/go {"event":"command","start":1,"end":1.5,"text":"go","confidence":0.75,"intent":"go","""
                + "\"slots\":{},\"values\":{}}",
            $"earshot/{Environment.MachineName}/status offline");
        using Subscriber latecomer = await Subscriber.To(_broker);
        await latecomer.Expect($"earshot/{Environment.MachineName}/status offline");
        Assert.Empty(_rig.Log);
    }

    [Theory]
    [InlineData("5", false, MqttQualityOfServiceLevel.AtLeastOnce, true)]
    [InlineData("3.1.1", false, MqttQualityOfServiceLevel.AtMostOnce, false)]
    [InlineData("5", true, MqttQualityOfServiceLevel.AtLeastOnce, false)]
    [InlineData("3.1.1", true, MqttQualityOfServiceLevel.AtLeastOnce, false)]
    public async Task The_broker_may_keep_a_state_but_not_a_command(
        string protocol, bool retain, MqttQualityOfServiceLevel qos, bool expires)
    {
        await _broker.Start();
        using Subscriber subscriber = await Subscriber.To(_broker);
        string flag = retain ? "retain = true" : "";
        _rig.Start($"{_broker.Toml}protocol = '{protocol}'\nstale_seconds = 600{Words}{flag}");
        _rig.Say("go");
        await subscriber.Expect("status online");
        MqttApplicationMessage message = await subscriber.Next();

        Assert.Equal((retain, qos), (message.Retain, message.QualityOfServiceLevel));
        Assert.InRange(message.MessageExpiryInterval, expires ? 1u : 0, expires ? 600u : 0);
    }

    [Fact]
    public async Task Across_a_restart_stale_commands_are_dropped_and_fresh_ones_keep_their_order()
    {
        await _broker.Start();
        _rig.Start(_broker.Toml + Words);
        using (Subscriber before = await Subscriber.To(_broker))
        {
            _rig.Say("go");
            await before.Expect("status online", "heard go");
            await _rig.Finish();
        }

        _broker.Stop();
        await _rig.Logged("has gone away");
        _rig.Say("left");
        _rig.Pass(5);
        await _rig.Logged("dropped");
        await _broker.Start();
        using Subscriber after = await Subscriber.To(_broker);
        _rig.Say("up", "down", "stop");

        await after.Expect("status online", "heard up", "heard down", "heard stop");
        _rig.AssertLog(
            $"^earshot.toml:2: warning: the broker 127.0.0.1:{_broker.Port} has gone away",
            "^earshot.toml:7: warning: dropped \"left\" for heard, which is stale after 5 s",
            "connected to the broker");
    }

    [Fact]
    public async Task A_command_waits_for_a_broker_that_starts_late()
    {
        _rig.Start(_broker.Toml + Words);
        await NextPause();
        _rig.Say("go");
        double pause = await NextPause();
        await _broker.Start();
        using Subscriber subscriber = await Subscriber.To(_broker);
        _rig.Pass(pause);

        await subscriber.Expect("status online", "heard go");
        _rig.AssertLog("is not listening", "connected to the broker");
    }

    [Fact]
    public async Task Attempts_back_off_with_one_warning_and_a_command_cuts_the_pause_short()
    {
        _rig.Start(_broker.Toml + Words);
        foreach (double expected in new[] { 0.5, 1, 2, 4, 8, 16, 30, 30 })
        {
            Assert.Equal(expected, await NextPause());
            _rig.Pass(expected);
        }

        Assert.Equal(30, await NextPause());
        _rig.Say("go");
        Assert.Equal(0.5, await NextPause());
        _rig.Runner.Dispose();
        _rig.AssertLog("is not listening; start it", "dropped \"go\" for heard, which was still waiting");
    }

    [Fact]
    public async Task A_command_spoken_into_a_dead_connection_goes_out_once_on_a_new_one()
    {
        await _broker.Start();
        using Subscriber subscriber = await Subscriber.To(_broker);
        using var link = new Link(_broker.Port, Link.Ping);
        _rig.Start(
            $"[mqtt]\nhost = '127.0.0.1'\nport = {link.Port}\nkeepalive_seconds = 900\nstale_seconds = 600{Words}");
        await _rig.Finish();
        _rig.Say("go", "stop");
        await link.Died;
        _rig.Pass(300);

        Assert.True(await link.Abandoned);
        MqttApplicationMessage first = await NextCommand(subscriber);
        Assert.Equal("go", first.ConvertPayloadToString());
        Assert.InRange(first.MessageExpiryInterval, 1u, 300u);
        await subscriber.Expect("heard stop");
        Assert.False(_rig.Runner.HasFailures);
    }

    [Fact]
    public async Task A_command_without_a_receipt_is_given_up_when_it_goes_stale_and_never_sent_again()
    {
        await _broker.Start();
        using Subscriber subscriber = await Subscriber.To(_broker);
        using var link = new Link(_broker.Port, Link.Command);
        _rig.Start($"[mqtt]\nhost = '127.0.0.1'\nport = {link.Port}{Words}");
        _rig.Say("go");
        await link.Died;
        _rig.Pass(5);

        Assert.True(await link.Abandoned);
        _rig.Say("stop");
        Assert.Equal("stop", (await NextCommand(subscriber)).ConvertPayloadToString());
        _rig.AssertLog("did not confirm \"go\" for heard", "has gone away", "connected");
    }

    [Fact]
    public async Task A_connection_that_breaks_leaves_offline_as_its_will()
    {
        await _broker.Start();
        using Subscriber subscriber = await Subscriber.To(_broker);
        using (var link = new Link(_broker.Port, Link.Command))
        {
            _rig.Start($"[mqtt]\nhost = '127.0.0.1'\nport = {link.Port}\navailability_topic = 'status'");
            await subscriber.Expect("status online");
        }

        MqttApplicationMessage will = await subscriber.Next();
        Assert.Equal(("status", "offline", true), (will.Topic, will.ConvertPayloadToString(), will.Retain));
    }

    [Fact]
    public async Task Topics_that_the_broker_forbids_are_named()
    {
        await _broker.Start($"allow_anonymous true\nacl_file {_rig.Scratch.Write("acl", "topic write allowed\n")}");
        _rig.Start(_broker.Toml + Words);
        _rig.Say("go");
        await _rig.Finish();

        _rig.AssertLog(@"refused status \(NotAuthorized\)", @"refused ""go"" for heard \(NotAuthorized\)");
    }

    [Fact]
    public async Task A_full_outbox_gives_up_its_oldest_message()
    {
        _rig.Start(_broker.Toml + Words);
        await _rig.Logged("is not listening");
        _rig.Say(["first", .. Enumerable.Repeat("go", 256)]);

        _rig.AssertLog("is not listening", "dropped \"first\" for heard, as 256 newer messages wait");
    }

    private static Task<MqttApplicationMessage> NextCommand(Subscriber subscriber) =>
        subscriber.Next(message => message.Topic == "heard");

    private Task<double> NextPause() => _rig.Clock.NextWait(seconds => seconds is > 0 and not ConnectSeconds);
}
