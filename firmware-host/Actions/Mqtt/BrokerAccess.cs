using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Earshot.Text;

namespace Earshot.Host.Actions.Mqtt;

/// <summary>A broker's settings, with the password and the certificates read from the files that they name.</summary>
internal sealed class BrokerAccess
{
    /// <summary>Room for a bundle of all public authorities.</summary>
    private const int MaxPemBytes = 4 << 20;

    /// <summary>Room for a signed token, and within what MQTT can carry.</summary>
    private const int MaxPasswordBytes = 16 << 10;

    /// <exception cref="InputException">A file is missing or is not what it should be.</exception>
    public BrokerAccess(BrokerSettings settings)
    {
        Settings = settings;
        string? password = settings.PasswordFile is string file
            ? ReadPassword(file, settings.PasswordFilePlace)
            : settings.Password;
        Password = password is null ? null : Encoding.UTF8.GetBytes(password);
        Authorities = settings.CaFile is string authorities ? ReadCertificates(authorities) : null;
        Identity = settings.CertificateFile is string own ? ReadIdentity(own, settings.KeyFile ?? own) : null;
    }

    public BrokerSettings Settings { get; }

    public byte[]? Password { get; }

    /// <summary>Null for the system's.</summary>
    public X509Certificate2Collection? Authorities { get; }

    /// <summary>This device's certificate with its key and intermediates, if it has one.</summary>
    public SslStreamCertificateContext? Identity { get; }

    /// <summary>Its faults leave out the path, which may be the password itself under the wrong key.</summary>
    private static string ReadPassword(string path, Place place)
    {
        string name = $"{place}: password_file", text;
        try
        {
            text = TextFile.Read(path, MaxPasswordBytes);
        }
        catch (InputException fault)
        {
            throw new InputException(name + fault.Message[Printable.Of(path).Length..]);
        }

        return text.Trim('\n') is [_, ..] line && !line.Contains('\n', StringComparison.Ordinal)
            ? line
            : throw new InputException($"{name}: this is not one line; write the password alone in it");
    }

    private static X509Certificate2Collection ReadCertificates(string path)
    {
        X509Certificate2Collection certificates = [];
        try
        {
            certificates.ImportFromPem(TextFile.Read(path, MaxPemBytes));
        }
        catch (CryptographicException fault)
        {
            throw new InputException($"{path}: a certificate is damaged; copy the file again", fault);
        }

        return certificates.Count > 0
            ? certificates
            : throw new InputException($"{path}: no certificate in it; give a PEM file, with BEGIN CERTIFICATE");
    }

    private static SslStreamCertificateContext ReadIdentity(string certificatePath, string keyPath)
    {
        X509Certificate2Collection chain = ReadCertificates(certificatePath);
        try
        {
            var identity =
                X509Certificate2.CreateFromPem(chain[0].ExportCertificatePem(), TextFile.Read(keyPath, MaxPemBytes));

            // The reader takes more kinds of key than TLS signs with, and those would fail only in the handshake.
            using AsymmetricAlgorithm? key = identity.GetRSAPrivateKey() as AsymmetricAlgorithm
                ?? identity.GetECDsaPrivateKey();
            return key is not null
                ? SslStreamCertificateContext.Create(identity, chain, offline: true)
                : throw new CryptographicException("The key is neither RSA nor ECDSA.");
        }
        catch (Exception fault) when (fault is CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"{keyPath}: no key for cert_file in it; set key_file to its RSA or EC key, as PEM with no passphrase",
                fault);
        }
    }
}
