using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>The TCP and TLS connection to a broker. MQTTnet's own cannot send a certificate's intermediates.</summary>
internal sealed class BrokerDialer(BrokerAccess access) : IMqttClientStreamProvider
{
    /// <summary>Why the broker's certificate was refused, if it was.</summary>
    public BrokerException? Distrust { get; private set; }

    public async Task<Stream> ConnectAsync(EndPoint remoteEndPoint, CancellationToken cancellationToken)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp)
        {
            NoDelay = true,

            // Closing discards what was not delivered. The kernel would otherwise go on resending it for minutes.
            LingerState = new LingerOption(enable: true, seconds: 0),
        };
        try
        {
            await socket.ConnectAsync(remoteEndPoint, cancellationToken);
            var plain = new NetworkStream(socket, ownsSocket: true);
            if (!access.Settings.UsesTls)
            {
                return plain;
            }

            var secure = new SslStream(plain);
            await secure.AuthenticateAsClientAsync(TlsOptions(), cancellationToken);
            return secure;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private SslClientAuthenticationOptions TlsOptions()
    {
        // Lists of revoked certificates are on the internet, which the device need not have.
        var policy = new X509ChainPolicy { RevocationMode = X509RevocationMode.NoCheck };
        if (access.Authorities is X509Certificate2Collection authorities)
        {
            policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            policy.CustomTrustStore.AddRange(authorities);
        }

        return new SslClientAuthenticationOptions
        {
            TargetHost = access.Settings.Host,
            ClientCertificateContext = access.Identity,
            CertificateChainPolicy = policy,
            RemoteCertificateValidationCallback =
                (_, _, chain, errors) => (Distrust = BrokerException.Distrusted(errors, chain)) is null,
        };
    }
}
