using System.Net;
using System.Net.Sockets;
using EvoExperts.Runs;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace EvoExperts.Cluster;

/// <summary>
/// A silo of one, which keeps its membership in memory.
/// Workers are its clients, so they need no open port of their own.
/// </summary>
internal sealed class Lead : IWorkforce
{
    private const int AnyFreePort = 0;

    // Nothing in the silo needs saving, so it is not given long to say goodbye.
    private static readonly TimeSpan LongestGoodbye = TimeSpan.FromSeconds(1);

    private readonly IHost host;

    public Lead(IPEndPoint address, ClusterKey key, Action<string> notify)
    {
        Dispatcher = new Dispatcher(notify);

        // Workers call the given address, which is the gateway. The silo needs a second port beside it.
        Probe(address);
        int siloPort = Probe(new IPEndPoint(address.Address, AnyFreePort));
        var silo = new IPEndPoint(address.Address, siloPort);

        HostApplicationBuilder builder = Hosts.Builder();
        builder.UseOrleans(orleans => ConfigureSilo(orleans, address, silo, key));
        host = builder.Build();
        host.Start();
    }

    public Dispatcher Dispatcher { get; }

    public string? ReachNotice { get; init; }

    public ISharedEvaluator Serve(Run run, int threads)
    {
        Dispatcher.Serve(run, threads);
        return Dispatcher;
    }

    public void Dispose()
    {
        Task stopped = host.StopAsync(new CancellationToken(canceled: true));
        Task disposed = stopped.ContinueWith(_ => host.Dispose(), TaskScheduler.Default);
        disposed.Wait(LongestGoodbye);
    }

    /// <summary>Checks that the address can be listened on, and returns the port that it was given.</summary>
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
            const string Remedy = "Name an address of this machine and a free port.";
            throw new InputException($"--listen: {address} cannot be used ({error.Message}). {Remedy}", error);
        }
    }

    private void ConfigureSilo(ISiloBuilder orleans, IPEndPoint gateway, IPEndPoint silo, ClusterKey key)
    {
        orleans.Configure<ClusterOptions>(Hosts.NameCluster);
        orleans.Configure<EndpointOptions>(endpoints =>
        {
            endpoints.AdvertisedIPAddress = gateway.Address;
            endpoints.SiloPort = silo.Port;
            endpoints.GatewayPort = gateway.Port;
            endpoints.SiloListeningEndpoint = silo;
            endpoints.GatewayListeningEndpoint = gateway;
        });
        orleans.UseDevelopmentClustering(silo);
        orleans.UseTls(tls => key.Configure(tls, NoteStranger));
        orleans.Services.AddSingleton(Dispatcher);
    }

    private void NoteStranger() => Dispatcher.NotifyOnce("Refused a node that has another key.");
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

    /// <summary>The lead and its workers give the cluster the same name.</summary>
    public static void NameCluster(ClusterOptions cluster)
    {
        cluster.ServiceId = Addresses.ClusterName;
        cluster.ClusterId = Addresses.ClusterName;
    }

    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
