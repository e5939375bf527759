namespace Earshot.Tests.Unit.Host.Actions.Mqtt;

public sealed class BrokerAccessTests : IDisposable
{
    private const string Password = " sécret ", Anyone = "allow_anonymous true\n";
    private const string Certified = "require_certificate true\nuse_identity_as_username true";
    private const string OwnCertificate = "ca_file = 'ca.pem'\ncert_file = 'device.pem'\nkey_file = 'device.key'";

    private readonly Rig _rig = new();
    private readonly Mosquitto _broker = new();
    private readonly Authority _authority;

    public BrokerAccessTests()
    {
        _authority = new Authority(_rig.Scratch, "ca");
        _authority.Issue("broker", "localhost");
        _authority.Issue("device", "device");
        _rig.Scratch.Write("password", $"\uFEFF{Password}\r\n");
    }

    private string Tls => $"""
        cafile {_rig.Scratch["ca.pem"]}
        certfile {_rig.Scratch["broker.pem"]}
        keyfile {_rig.Scratch["broker.key"]}

        """;

    public void Dispose()
    {
        _rig.Dispose();
        _broker.Dispose();
        _authority.Dispose();
    }

    [Theory]
    [InlineData($"password = '{Password}'")]
    [InlineData("password_file = 'password'")]
    [InlineData("password_file = 'password'\nprotocol = '3.1.1'")]
    public Task A_password_is_taken_over_TLS(string keys) =>
        AssertDelivers(_broker.Login("car", Password) + Tls, $"ca_file = 'ca.pem'\nusername = 'car'\n{keys}");

    [Fact]
    public Task A_device_can_show_a_certificate_of_its_own() => AssertDelivers(Tls + Certified, OwnCertificate);

    [Fact]
    public Task Its_key_may_be_RSA_and_in_the_same_file()
    {
        _authority.Issue("device", "device", isRsa: true);
        File.AppendAllText(_rig.Scratch["device.pem"], $"\n{File.ReadAllText(_rig.Scratch["device.key"])}");
        return AssertDelivers(Tls + Certified, "ca_file = 'ca.pem'\ncert_file = 'device.pem'");
    }

    [Fact]
    public Task A_certificate_is_sent_with_its_intermediate()
    {
        using var intermediate = new Authority(_rig.Scratch, "intermediate", _authority);
        intermediate.Issue("device", "device");
        File.AppendAllText(_rig.Scratch["device.pem"], $"\n{File.ReadAllText(_rig.Scratch["intermediate.pem"])}");

        return AssertDelivers(Tls + Certified, OwnCertificate);
    }

    [Theory]
    [InlineData("username = 'car'\npassword = 'sécret'")]
    [InlineData("username = 'car'\npassword = 'sécret'\nprotocol = '3.1.1'")]
    [InlineData("")]
    public Task A_wrong_login_is_named_without_the_password(string keys) =>
        AssertWarns(_broker.Login("car", Password), keys, "refused the login; check username and password$");

    [Theory]
    [InlineData("tls = true")]
    [InlineData("ca_file = 'other.pem'")]
    public async Task A_certificate_from_another_authority_is_refused(string keys)
    {
        using var other = new Authority(_rig.Scratch, "other");
        await AssertWarns(Anyone + Tls, keys, "unknown authority; set ca_file");
    }

    [Theory]
    [InlineData("elsewhere.example", -1, "for another name")]
    [InlineData("localhost", 2, "not valid at this date; .* clock")]
    public Task A_certificate_for_another_name_or_date_is_refused(string host, int firstDay, string warning)
    {
        _authority.Issue("broker", host, firstDay);
        return AssertWarns(Anyone + Tls, "ca_file = 'ca.pem'", warning);
    }

    [Fact]
    public Task TLS_to_a_plain_port_is_named() => AssertWarns(Anyone, "tls = true", "(?i)check .*tls");

    [Fact]
    public Task A_plain_connection_to_a_TLS_port_is_named() => AssertWarns(Anyone + Tls, "", "check .*tls");

    [Fact]
    public Task A_missing_certificate_of_the_device_is_named() =>
        AssertWarns($"{Anyone}{Tls}require_certificate true", "ca_file = 'ca.pem'", "cert_file");

    [Theory]
    [InlineData("username = 'car'\npassword_file = 'absent'", "earshot.toml:7: password_file: no such file")]
    [InlineData("username = 'car'\npassword_file = 'ca.pem'", "earshot.toml:7: password_file: this is not one line")]
    [InlineData("ca_file = 'password'", "password: no certificate in it")]
    [InlineData("cert_file = 'device.pem'", "device.pem: no key for cert_file")]
    [InlineData("cert_file = 'device.pem'\nkey_file = 'broker.key'", "broker.key: no key for cert_file")]
    public void A_bad_file_is_refused_at_the_start(string keys, string expected) =>
        Assert.StartsWith(expected, Assert.Single(_rig.Refusal(() => Start(keys))), StringComparison.Ordinal);

    [Fact]
    public void A_password_under_the_key_of_its_file_is_not_printed() => Assert.DoesNotContain(
        "hunter2",
        Assert.Single(_rig.Refusal(() => Start("username = 'car'\npassword_file = 'hunter2'"))),
        StringComparison.Ordinal);

    private string Configuration(string keys) =>
        "on.go = { publish = 'heard', payload = 'go' }\n"
        + $"[mqtt]\nhost = 'localhost'\nport = {_broker.Port}\navailability_topic = 'status'\n{keys}";

    private void Start(string keys) => _rig.Start(Configuration(keys));

    private async Task AssertDelivers(string brokerSettings, string keys)
    {
        await _broker.Start(brokerSettings);
        using Subscriber subscriber = await Subscriber.To(_broker);
        Start(keys);
        _rig.Say("go");

        await subscriber.Expect("status online", "heard go");
        Assert.Empty(_rig.Log);
    }

    private async Task AssertWarns(string brokerSettings, string keys, string warning)
    {
        await _broker.Start(brokerSettings);
        Start(keys);
        await _rig.Finish();

        _rig.AssertLog($"^earshot.toml:3: warning: the broker localhost:{_broker.Port} .*{warning}");
        Assert.DoesNotContain("cret", _rig.Log[0], StringComparison.Ordinal);
    }
}
