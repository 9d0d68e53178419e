using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace EvoExperts.Cluster;

internal static class Addresses
{
    public const string ClusterName = "evoexperts";

    /// <summary>Orleans routes by address, so the lead and its workers must name the same one.</summary>
    public static IPEndPoint Parse(string text)
    {
        int colon = text.LastIndexOf(':');
        bool hasHost = colon > 0;
        if (!hasHost || !TryParsePort(text[(colon + 1)..], out ushort port))
            throw new InputException($"{Words.Quote(text)} is not HOST:PORT, such as 192.168.1.20:7400.");

        string host = text[..colon].Trim('[', ']');
        IPAddress address = IPAddress.TryParse(host, out IPAddress? literal) ? literal : Resolve(host);
        if (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any))
        {
            throw new InputException(
                $"{host} is no address that a worker can call. Name the lead machine's own, the same on both sides."
            );
        }

        return new IPEndPoint(address, port);
    }

    /// <summary>
    /// Debian and Ubuntu give a machine's own name a loopback address. Null unless a name has led to such a one.
    /// </summary>
    public static string? ReachNotice(string text, IPEndPoint resolved)
    {
        string host = text[..text.LastIndexOf(':')].Trim('[', ']');
        bool meansLoopback =
            IPAddress.TryParse(host, out _) || host.StartsWith("localhost", StringComparison.OrdinalIgnoreCase);
        if (meansLoopback || !IPAddress.IsLoopback(resolved.Address))
            return null;

        string[] others = [.. OwnAddresses().Select(address => $"{new IPEndPoint(address, resolved.Port)}")];
        string example = others.Length > 0 ? $": {Words.List(others)}" : "";
        return $"{Words.Quote(host)} means the loopback address {resolved.Address} here, so no other machine can join. "
            + $"For that, give --listen this machine's address on the network{example}.";
    }

    private static IEnumerable<IPAddress> OwnAddresses() =>
        NetworkInterface
            .GetAllNetworkInterfaces()
            .Where(card => card.OperationalStatus == OperationalStatus.Up)
            .SelectMany(card => card.GetIPProperties().UnicastAddresses, (_, unicast) => unicast.Address)
            .Where(address => IsVersion4(address) && !IPAddress.IsLoopback(address));

    private static bool TryParsePort(string text, out ushort port) => ushort.TryParse(text, out port) && port != 0;

    private static IPAddress Resolve(string host)
    {
        try
        {
            IPAddress[] addresses = Dns.GetHostAddresses(host);
            IPAddress? version4 = addresses.FirstOrDefault(IsVersion4);
            return version4 ?? addresses.First();
        }
        catch (Exception error) when (error is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException($"the host {Words.Quote(host)} is not known.", error);
        }
    }

    private static bool IsVersion4(IPAddress address) => address.AddressFamily == AddressFamily.InterNetwork;
}
