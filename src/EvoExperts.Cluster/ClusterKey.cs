using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Newtonsoft.Json.Linq;
using Orleans.Connections.Security;

namespace EvoExperts.Cluster;

/// <summary>One self-signed certificate that every node presents, and the only one that any node accepts.</summary>
internal sealed class ClusterKey(X509Certificate2 certificate)
{
    private const string FormatName = "evoexperts.key";
    private const int Version = 1;

    // The certificate starts in the past, so that it is valid on a machine whose clock is behind.
    private const int BackdatedDays = 2;
    private const int ValidYears = 50;

    public static void Create(string path)
    {
        if (Path.Exists(path))
            throw new InputException($"{path}: it exists already, and a key is never overwritten.");

        JObject json = JsonField.Header(FormatName, Version);
        json["pkcs12"] = Convert.ToBase64String(NewCertificate());
        WriteForOwnerOnly(path, json + "\n");
    }

    public static ClusterKey Load(string path) => JsonField.Load(path, Read);

    /// <summary>Both ends must show the certificate, and TLS makes them prove that they hold its private key.</summary>
    public void Configure(TlsOptions tls, Action onStranger)
    {
        tls.LocalCertificate = certificate;
        tls.SslProtocols = SslProtocols.None;
        tls.CheckCertificateRevocation = false;
        tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = Addresses.ClusterName;
        tls.RemoteCertificateValidation = (shown, _, _) =>
        {
            bool same = shown.RawData.AsSpan().SequenceEqual(certificate.RawData);
            if (!same)
                onStranger();
            return same;
        };
    }

    /// <summary>With its private key, as PKCS #12.</summary>
    private static byte[] NewCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={Addresses.ClusterName}", key, HashAlgorithmName.SHA256);

        DateTimeOffset validFrom = DateTimeOffset.UtcNow.AddDays(-BackdatedDays);
        DateTimeOffset validUntil = DateTimeOffset.UtcNow.AddYears(ValidYears);
        using X509Certificate2 made = request.CreateSelfSigned(validFrom, validUntil);
        return made.Export(X509ContentType.Pkcs12);
    }

    private static void WriteForOwnerOnly(string path, string text)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

        try
        {
            using var file = new FileStream(path, options);
            file.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Files.CannotWrite(path, error);
        }
    }

    private static ClusterKey Read(JsonField json)
    {
        json.RequireFormat(FormatName, Version);

        try
        {
            byte[] pkcs12 = json["pkcs12"].Unpack<byte>();
            X509Certificate2 loaded = X509CertificateLoader.LoadPkcs12(pkcs12, password: null);
            if (!loaded.HasPrivateKey)
                throw new CryptographicException();
            return new ClusterKey(loaded);
        }
        catch (CryptographicException error)
        {
            throw new InputException("the key is damaged. Copy it again, or make a new one with cluster-key.", error);
        }
    }
}
