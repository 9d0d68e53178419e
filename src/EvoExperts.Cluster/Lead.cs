using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace EvoExperts.Cluster;

/// <summary>A silo of one, which keeps its membership in memory. Workers are its clients, so they need no open port of their own.</summary>
internal sealed class Lead : IDisposable
{
    private readonly IHost host;

    public Lead(IPEndPoint address, ClusterKey key, Action<string> notify)
    {
        Dispatcher = new Dispatcher(notify);
        Probe(address);
        var silo = new IPEndPoint(address.Address, Probe(new IPEndPoint(address.Address, 0)));
        host = Hosts.Builder().UseOrleans(builder => builder
            .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = Addresses.ClusterName)
            .Configure<EndpointOptions>(endpoints => (endpoints.AdvertisedIPAddress, endpoints.SiloPort, endpoints.GatewayPort, endpoints.SiloListeningEndpoint, endpoints.GatewayListeningEndpoint)
                = (address.Address, silo.Port, address.Port, silo, address))
            .UseDevelopmentClustering(silo)
            .UseTls(tls => key.Configure(tls, () => Dispatcher.NotifyOnce("Refused a node that has another key.")))
            .Services.AddSingleton(Dispatcher)).Build();
        host.Start();
    }

    public Dispatcher Dispatcher { get; }

    // Nothing in the silo needs saving, so it is not given long to say goodbye.
    public void Dispose()
    {
        host.StopAsync(new CancellationToken(canceled: true)).ContinueWith(_ => host.Dispose(), TaskScheduler.Default).Wait(TimeSpan.FromSeconds(1));
    }

    private static int Probe(IPEndPoint address)
    {
        try
        {
            using var listener = new TcpListener(address);
            listener.Start();
            return ((IPEndPoint)listener.LocalEndpoint).Port;
        }
        catch (SocketException error)
        {
            throw new InputException($"--listen: {address} cannot be used ({error.Message}). Name an address of this machine and a free port.", error);
        }
    }
}

internal static class Hosts
{
    /// <summary>A host that reads no settings, logs nothing and leaves the signals to its caller.</summary>
    public static HostApplicationBuilder Builder()
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>();
        return builder;
    }

    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
