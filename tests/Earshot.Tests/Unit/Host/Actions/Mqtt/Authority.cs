using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Earshot.Tests.Unit.Host.Actions.Mqtt;

/// <summary>A certificate authority for one test. It writes NAME.pem and NAME.key into a folder.</summary>
internal sealed class Authority : IDisposable
{
    private readonly ECDsa _key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
    private readonly X509Certificate2 _certificate;
    private readonly Scratch _scratch;

    /// <param name="issuer">If it is given, this is an intermediate authority.</param>
    public Authority(Scratch scratch, string name, Authority? issuer = null)
    {
        var request = new CertificateRequest($"CN={name}", _key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        _certificate = issuer is null
            ? request.CreateSelfSigned(Day(-10), Day(10))
            : request.Create(issuer._certificate, Day(-9), Day(9), RandomNumberGenerator.GetBytes(8));
        _scratch = scratch;
        scratch.Write($"{name}.pem", _certificate.ExportCertificatePem());
    }

    public void Issue(string name, string host, int firstDay = -1, bool isRsa = false)
    {
        using AsymmetricAlgorithm key = isRsa ? RSA.Create(2048) : ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest(new($"CN={name}"), new PublicKey(key), HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(host);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 issued = request.Create(
            _certificate.SubjectName,
            X509SignatureGenerator.CreateForECDsa(_key),
            Day(firstDay),
            Day(5),
            RandomNumberGenerator.GetBytes(8));
        _scratch.Write($"{name}.pem", issued.ExportCertificatePem());
        _scratch.Write($"{name}.key", key is RSA rsa ? rsa.ExportRSAPrivateKeyPem() : key.ExportPkcs8PrivateKeyPem());
    }

    public void Dispose()
    {
        _certificate.Dispose();
        _key.Dispose();
    }

    private static DateTimeOffset Day(int fromToday) => DateTimeOffset.UtcNow.AddDays(fromToday);
}
