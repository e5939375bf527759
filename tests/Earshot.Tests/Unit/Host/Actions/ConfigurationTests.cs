using Earshot.Host.Actions;
using Earshot.Host.Actions.Mqtt;
using Earshot.Text;

namespace Earshot.Tests.Unit.Host.Actions;

public sealed class ConfigurationTests : IDisposable
{
    private const string Lamp = "pins.lamp.gpio = 12\n", Broker = "mqtt.host = 'localhost'\n";

    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void Settings_are_optional_and_their_paths_start_from_the_file()
    {
        Configuration empty = _rig.Load("# Nothing yet.");
        Configuration full = _rig.Load("board = 'my.toml'\ndevice = 'hw:1,0'\nmodel = 'a/b.earshot'\nthreshold = 1");

        Assert.Equal((null, null, null, null), (empty.Board, empty.Device, empty.Grammar.Model, empty.Threshold));
        Assert.Equal(
            (_rig.Scratch["my.toml"], "hw:1,0", _rig.Scratch["a/b.earshot"], 1.0),
            (full.Board, full.Device, full.Grammar.Model, full.Threshold));
        Assert.Equal("respeaker-2mic", _rig.Load("board = 'respeaker-2mic'").Board);
    }

    [Theory]
    [InlineData("", 1883, false)]
    [InlineData("mqtt.tls = true", 8883, true)]
    [InlineData("mqtt.ca_file = 'ca.pem'", 8883, true)]
    [InlineData("mqtt.cert_file = 'me.pem'\nmqtt.port = 443", 443, true)]
    public void Certificates_turn_TLS_on_and_the_port_follows(string keys, int port, bool usesTls)
    {
        BrokerSettings broker = _rig.Load(Broker + keys).Broker!;
        Assert.Equal((port, usesTls), (broker.Port, broker.UsesTls));
    }

    [Theory]
    [InlineData("treshold = 0.5", "1: unknown key treshold; did you mean threshold?")]
    [InlineData("[pins]\nlamp = 12\n[[on.go]]\ntoggle = 'lamp'", "2: bad value for lamp; write a table, as in lamp")]
    [InlineData("[pins.lamp]\nactive_low = true", "1: key gpio is missing in lamp")]
    [InlineData(Lamp + "pins.horn.gpio = 12", "2: GPIO 12 is already the pin lamp")]
    [InlineData(Lamp + "[[on.go]]\ntoggle = 'lmap'", "3: unknown pin \"lmap\"; did you mean lamp?")]
    [InlineData("[[on.go]]\ntoggle = 'horn'", "2: unknown pin \"horn\"; name it under [pins]")]
    [InlineData("[[on.go]]\ntoggle = 12", "2: bad value for toggle; write the name of a pin from [pins]")]
    [InlineData(Lamp + "[[on.go]]\nset = 'lamp'", "2: key to is missing in go; add it, with \"on\" or \"off\"")]
    [InlineData(Lamp + "[[on.go]]\nset = 'lamp'\nto = 'high'", "4: bad value for to; write \"on\" or \"off\"")]
    [InlineData(Lamp + "[[on.go]]\npluse = 'lamp'\nseconds = 1", "3: unknown key pluse in go; did you mean pulse?")]
    [InlineData(Lamp + "[[on.go]]\npulse = 'lamp'\nseconds = 0", "4: bad value for seconds")]
    [InlineData(Lamp + "[[on.go]]\ntoggle = 'lamp'\nrun = ['true']", "4: one action has both toggle and run")]
    [InlineData(Lamp + "[[on.go]]\ntoggle = 'lamp'\nseconds = 1", "4: unknown key seconds in go")]
    [InlineData("[[on.go]]\nrun = ['true']\nthreshold = 1", "3: unknown key threshold in go; move it above the first")]
    [InlineData("[pins]\nboard = 'pc'", "2: bad value for board; move it above the first table")]
    [InlineData("[on]\nthreshold = 1", "2: bad value for threshold; move it above the first table")]
    [InlineData(Lamp + "[[on.go]]\ntoggle = 'lamp'\non = true", "4: unknown key on in go; use")]
    [InlineData("[[on.*]]\nrun = ['true']", "1: a name has a space or a sign; put that name in double quotes")]
    [InlineData("[[on.go left]]\nrun = ['true']", "1: a name has a space or a sign")]
    [InlineData("\nboard = 'respeaker'", "2: there is no board \"respeaker\"; did you mean respeaker-2mic?")]
    [InlineData("model = '~/a.earshot'", "1: only a shell takes ~")]
    [InlineData("[[on.go]]\nrun = ['~/a.sh']", "2: only a shell takes ~")]
    [InlineData("[[on.go]]", "1: key set, toggle, pulse, run, publish, play, intents, list or wake_up is missing")]
    [InlineData("[on]\ngo = 'true'", "2: bad value for go")]
    [InlineData("[[on.go]]\nrun = 'echo hello'", "2: bad value for run; write the program and each argument as a list")]
    [InlineData("[[on.go]]\nrun = []", "2: bad value for run")]
    [InlineData("[[on.go]]\nrun = ['{text}']", "2: the program's name is empty or has a placeholder")]
    [InlineData("[[on.go]]\nrun = ['echo', \"\\u0000\"]", "2: a program cannot be given a NUL")]
    [InlineData("[[on.go]]\nrun = ['echo', '{txet}']", "2: unknown placeholder {txet}; did you mean {text}?")]
    [InlineData("[[on.go]]\nrun = ['echo', '{level}']", "2: unknown placeholder {level}; use")]
    [InlineData("[[on.go]]\nrun = ['true']\nwhen = 'three'", "3: bad value for when; write slots with their values")]
    [InlineData("[[on.go]]\nrun = ['true']\nwhen.level = {}", "3: bad value for level; write the words as they are")]
    [InlineData(Broker + "mqtt.client_id = '{slots.level}'", "2: unknown placeholder {slots.level}; use {hostname}")]
    [InlineData("[[on.go]]\nrun = ['true']\ntimeout = 1", "3: unknown key timeout in go; did you mean timeout_sec")]
    [InlineData("[[on.go]]\npublish = 'a'", "2: there is no broker to publish to")]
    [InlineData(Broker + "[[on.go]]\npublish = 'a/#'", "3: + and # are wildcards")]
    [InlineData(Broker + "mqtt.availability_topic = '{intent}'", "2: unknown placeholder {intent}; use {hostname}")]
    [InlineData(Broker + "mqtt.password = 'secret'", "1: key username is missing in mqtt")]
    [InlineData(Broker + "mqtt.user = 'me'\nmqtt.password = 'secret'", "2: unknown key user in mqtt; did you mean")]
    [InlineData(Broker + "mqtt.key_file = 'me.key'", "1: key cert_file is missing in mqtt")]
    [InlineData(Broker + "mqtt.tls = false\nmqtt.ca_file = 'ca.pem'", "2: certificates are given, but tls is false")]
    [InlineData("[mqtt]\nhost = 'a'\nusername = 'me'\npassword = 'secret'\npassword_file = 'b'", "5: there is both")]
    [InlineData("[mqtt]\nhost = 'mqtt://me:secret@localhost'", "2: host is not a name or an address")]
    [InlineData("[mqtt]\nport = 1883", "1: key host is missing in mqtt")]
    public void A_fault_gets_one_line_with_its_place_and_cure(string toml, string expected)
    {
        string line = Assert.Single(_rig.Refusal(() => _rig.Load(toml)));

        Assert.StartsWith($"earshot.toml:{expected}", line, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", line, StringComparison.Ordinal);
    }

    [Fact]
    public void Intents_that_the_model_lacks_are_refused_together()
    {
        Configuration configuration =
            _rig.Load("[on]\nGO = []\nlfet = []\n'*' = []\n' go  left' = []\n'lights on' = []");

        Assert.Equal(
            [
                "earshot.toml:3: the model has no intent \"lfet\"; did you mean left?",
                "earshot.toml:5: the model has no intent \"go left\"; it hears one word at a time",
                "earshot.toml:6: the model has no intent \"lights on\"; use "
                + Spelling.Alternatives(Model.BuiltIn.Words),
            ],
            _rig.Refusal(() => configuration.CheckNames(Model.BuiltIn, compilation: null, Assert.Fail)));
    }

    [Theory]
    [InlineData("go", "Go", "*")]
    [InlineData("go left", "*", "go left")]
    [InlineData("let's go", "*", "let's go")]
    [InlineData("stop", "*")]
    public void A_command_gets_its_own_rule_and_the_one_for_all(string text, params string[] intents) => Assert.Equal(
        intents,
        _rig.Load("[on]\nGo = []\n'*' = []\n'go  left' = []\n'let’s go' = []")
            .RulesFor(Rig.Heard(text)).Select(rule => rule.Intent));

    [Theory]
    [InlineData("'a/{text}/b'", "a/_x_y_\"z\"__/b", "'{text}'", "$x/y+\"z\"#/")]
    [InlineData("'{Intent}'", "_x_y_\"z\"__", """'{"a":{"b":"{text}"}}'""", """{"a":{"b":"$x/y+\"z\"#/"}}""")]
    [InlineData("'{{text}}'", "{text}", "'{confidence} {} { text }'", "0.75 {} { text }")]
    [InlineData("'a'", "a", "''", "")]
    public void Words_stay_text_in_topics_and_payloads(string publish, string topic, string template, string payload)
    {
        Configuration configuration = _rig.Load($"{Broker}[[on.go]]\npublish = {publish}\npayload = {template}");
        Publication message = ((PublishStep)configuration.Rules[0].Steps[0]).PublicationFor(Rig.Heard("$x/y+\"z\"#/"));

        Assert.Equal((topic, payload), (message.Topic, message.Payload));
    }
}
