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

    public static void Create(string path)
    {
        if (Path.Exists(path))
            throw new InputException($"{path}: it exists already, and a key is never overwritten.");
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={Addresses.ClusterName}", key, HashAlgorithmName.SHA256);
        using X509Certificate2 made = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddYears(50));
        JObject json = JsonField.Header(FormatName, Version);
        json["pkcs12"] = Convert.ToBase64String(made.Export(X509ContentType.Pkcs12));
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        try
        {
            using var file = new FileStream(path, options);
            file.Write(Encoding.UTF8.GetBytes(json + "\n"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Files.CannotWrite(path, error);
        }
    }

    public static ClusterKey Load(string path)
    {
        string text = Files.ReadText(path);
        return InputException.At(path, () =>
        {
            JsonField json = JsonField.Parse(text);
            json.RequireFormat(FormatName, Version);
            try
            {
                X509Certificate2 loaded = X509CertificateLoader.LoadPkcs12(json["pkcs12"].Unpack<byte>(), null);
                return loaded.HasPrivateKey ? new ClusterKey(loaded) : throw new CryptographicException();
            }
            catch (CryptographicException error)
            {
                throw new InputException("the key is damaged. Copy it again, or make a new one with cluster-key.", error);
            }
        });
    }

    /// <summary>Both ends must show the certificate, and TLS makes them prove that they hold its private key.</summary>
    public void Configure(TlsOptions tls, Action onStranger)
    {
        tls.LocalCertificate = certificate;
        tls.SslProtocols = SslProtocols.None;
        tls.CheckCertificateRevocation = false;
        tls.ClientCertificateMode = tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = Addresses.ClusterName;
        tls.RemoteCertificateValidation = (shown, _, _) =>
        {
            bool same = shown.RawData.AsSpan().SequenceEqual(certificate.RawData);
            if (!same)
                onStranger();
            return same;
        };
    }
}
