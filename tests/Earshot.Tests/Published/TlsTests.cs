using System.Security.Cryptography.X509Certificates;
using Earshot.Tests.Unit.Host.Actions.Mqtt;

namespace Earshot.Tests.Published;

/// <summary>Trimming leaves the program all that TLS needs.</summary>
public sealed class TlsTests : IDisposable
{
    private const string OwnCertificate = "ca_file = 'ca.pem'\ncert_file = 'device.pem'\nkey_file = 'device.key'";

    private readonly string _program = Inputs.X64Program;
    private readonly Scratch _scratch = new();
    private readonly Mosquitto _broker = new();

    public void Dispose()
    {
        _broker.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public async Task It_speaks_TLS_and_trusts_an_authority_in_the_users_own_store()
    {
        using var authority = new Authority(_scratch, "ca");
        authority.Issue("broker", "localhost");
        authority.Issue("device", "device");
        await _broker.Start($"""
            cafile {_scratch["ca.pem"]}
            certfile {_scratch["broker.pem"]}
            keyfile {_scratch["broker.key"]}
            require_certificate true
            use_identity_as_username true
            """);
        using Subscriber subscriber = await Subscriber.To(_broker);

        Assert.Contains("unknown authority", Publish("tls = true").Error, StringComparison.Ordinal);
        Assert.Contains("cert_file", Publish("ca_file = 'ca.pem'").Error, StringComparison.Ordinal);
        Assert.Empty(Publish(OwnCertificate).Succeeded().Error);
        await subscriber.Expect("heard go");

        // The runtime keeps its stores as PKCS #12.
        using X509Certificate2 root = X509CertificateLoader.LoadCertificateFromFile(_scratch["ca.pem"]);
        _scratch.Write(
            $"home/.dotnet/corefx/cryptography/x509stores/root/{root.Thumbprint}.pfx",
            root.Export(X509ContentType.Pkcs12));
        Assert.Empty(Publish("cert_file = 'device.pem'\nkey_file = 'device.key'").Succeeded().Error);
    }

    private Call Publish(string keys)
    {
        string configuration = _scratch.Write(
            "earshot.toml",
            "on.go = { publish = 'heard', payload = 'go' }\n"
            + $"[mqtt]\nhost = 'localhost'\nport = {_broker.Port}\navailability_topic = 'status'\n{keys}");
        return Call.Process(
            [_program, "recognize", _scratch.Write("go.wav", Inputs.DriveWord(0)), "--config", configuration],
            ("HOME", _scratch["home"]));
    }
}
