using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Exceptions;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>Why there is no connection, as "cause; cure", to follow the broker's name.</summary>
internal sealed class BrokerException(string message, Trouble trouble, Exception? cause = null)
    : Exception(message, cause)
{
    public Trouble Trouble => trouble;

    public static BrokerException Lost(Exception? fault) =>
        new("has gone away; if it does not come back, check it and the network", Trouble.Loss, fault);

    public static BrokerException Unreached(Exception fault) => fault.GetBaseException() switch
    {
        SocketException { SocketErrorCode: SocketError.ConnectionRefused } =>
            new("is not listening; start it, or check host and port", Trouble.Absence, fault),
        SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData } =>
            new("has a name that is not known here; check host, and the network", Trouble.Absence, fault),
        SocketException { SocketErrorCode: SocketError.HostUnreachable or SocketError.NetworkUnreachable }
            or SocketException { SocketErrorCode: SocketError.NetworkDown or SocketError.AddressNotAvailable }
            or TimeoutException or MqttCommunicationTimedOutException =>
            new("does not answer; check host and port, and the network", Trouble.Absence, fault),
        _ when fault.InnerException is AuthenticationException =>
            new("did not agree on TLS; check that this is its TLS port, and cert_file", Trouble.HangUp, fault),
        _ => new("hung up; check port, tls, protocol, and whether it wants a cert_file", Trouble.HangUp, fault),
    };

    public static BrokerException Refused(MqttClientConnectResultCode code) => new(
        code switch
        {
            MqttClientConnectResultCode.BadUserNameOrPassword or MqttClientConnectResultCode.NotAuthorized =>
                "refused the login; check username and password",
            MqttClientConnectResultCode.UnsupportedProtocolVersion =>
                "does not speak this version of MQTT; set protocol to \"3.1.1\" or \"5\"",
            MqttClientConnectResultCode.ClientIdentifierNotValid =>
                "refused the client's name or keep-alive; set client_id, or lower keepalive_seconds",
            _ => $"refused the connection ({code}); see its log",
        },
        code is MqttClientConnectResultCode.RetainNotSupported or MqttClientConnectResultCode.QoSNotSupported
            ? Trouble.Will
            : Trouble.Refusal);

    /// <summary>Null if the certificate is good.</summary>
    public static BrokerException? Distrusted(SslPolicyErrors errors, X509Chain? chain)
    {
        string? message = errors switch
        {
            SslPolicyErrors.None => null,
            SslPolicyErrors.RemoteCertificateNameMismatch =>
                "has a certificate for another name; set host to the name in it",
            _ when (chain?.ChainStatus ?? []).Any(link => link.Status.HasFlag(X509ChainStatusFlags.NotTimeValid)) =>
                "has a certificate that is not valid at this date; renew it, or set this device's clock",
            _ => "has a certificate from an unknown authority; set ca_file to the one that signed it",
        };
        return message is null ? null : new BrokerException(message, Trouble.Certificate);
    }
}
