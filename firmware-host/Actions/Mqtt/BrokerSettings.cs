using Earshot.Host.Actions.Steps;
using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>The table <c>[mqtt]</c>.</summary>
internal sealed record BrokerSettings
{
    /// <summary>The broker publishes the will after one and a half times this much silence.</summary>
    private const int DefaultKeepAliveSeconds = 20;

    public required Place Place { get; init; }

    public required string Host { get; init; }

    public required int Port { get; init; }

    /// <summary>Otherwise 3.1.1, in which messages cannot expire.</summary>
    public required bool IsVersion5 { get; init; }

    public required string ClientId { get; init; }

    /// <summary>Null to say nothing about being online.</summary>
    public required string? AvailabilityTopic { get; init; }

    /// <summary>Null if messages go stale when other actions do.</summary>
    public required double? StaleSeconds { get; init; }

    /// <summary>A broker of MQTT 5 may overrule it.</summary>
    public required int KeepAliveSeconds { get; init; }

    /// <summary>Null unless Home Assistant is to find the device.</summary>
    public required DiscoverySettings? Discovery { get; init; }

    public required string? Username { get; init; }

    public required string? Password { get; init; }

    public required string? PasswordFile { get; init; }

    public required Place PasswordFilePlace { get; init; }

    public required bool UsesTls { get; init; }

    /// <summary>The authorities to trust in place of the system's.</summary>
    public required string? CaFile { get; init; }

    public required string? CertificateFile { get; init; }

    public required string? KeyFile { get; init; }

    /// <summary>For comparing: the same, wherever in a file it stands.</summary>
    public BrokerSettings Unplaced() => this with { Place = default, PasswordFilePlace = default };

    public static BrokerSettings Read(TomlTable table)
    {
        bool hasTlsFiles = table.Has("ca_file") || table.Has("cert_file");
        bool usesTls = table.Flag("tls") ?? hasTlsFiles;
        string clientId = table.Text("client_id") ?? "earshot-{hostname}";
        string? availability = table.IsFalse("availability_topic")
            ? null
            : Topic.Read(table, "availability_topic") ?? "earshot/{hostname}/status";
        Template.CheckConstant(table, "client_id", clientId);
        Template.CheckConstant(table, "availability_topic", availability ?? "");
        if (hasTlsFiles && !usesTls)
        {
            table.Refuse("tls", "certificates are given, but tls is false; remove one or the other");
        }

        CheckCompanions(table);
        clientId = Template.Fill(clientId, heard: null);
        return new BrokerSettings
        {
            Place = table.PlaceOf("host"),
            Host = ReadHost(table),
            Port = table.Integer("port", 1, ushort.MaxValue) ?? (usesTls ? 8883 : 1883),
            IsVersion5 = table.Choice("protocol", ("5", true), ("3.1.1", false)) ?? true,
            ClientId = clientId,
            AvailabilityTopic = availability is null ? null : Topic.Fill(availability, heard: null),
            StaleSeconds = Configuration.ReadStaleSeconds(table),
            KeepAliveSeconds = table.Integer("keepalive_seconds", 1, ushort.MaxValue) ?? DefaultKeepAliveSeconds,
            Discovery = DiscoverySettings.Read(table, clientId),
            Username = table.Text("username"),
            Password = table.Verbatim("password"),
            PasswordFile = table.FilePath("password_file"),
            PasswordFilePlace = table.PlaceOf("password_file"),
            UsesTls = usesTls,
            CaFile = table.FilePath("ca_file"),
            CertificateFile = table.FilePath("cert_file"),
            KeyFile = table.FilePath("key_file"),
        };
    }

    /// <summary>For trying a recording beside a running listener, which must keep its connection and status.</summary>
    public BrokerSettings ForTrial() =>
        this with { ClientId = $"{ClientId}-trial", AvailabilityTopic = null, Discovery = null };

    /// <summary>Its address. A record would otherwise print the password.</summary>
    public override string ToString() => $"{Host}:{Port}";

    private static string ReadHost(TomlTable table)
    {
        table.Require("host");
        string? host = table.Text("host");
        if (host is not null && Uri.CheckHostName(host) == UriHostNameType.Unknown)
        {
            table.Refuse("host", "host is not a name or an address; leave out mqtt://, and set port by itself");
        }

        return host ?? "";
    }

    private static void CheckCompanions(TomlTable table)
    {
        if (table.Has("password") && table.Has("password_file"))
        {
            table.Refuse("password_file", "there is both password and password_file; keep one of the two");
        }

        if (table.Has("password") || table.Has("password_file"))
        {
            table.Require("username");
        }

        if (table.Has("key_file"))
        {
            table.Require("cert_file");
        }
    }
}
