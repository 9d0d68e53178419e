using System.Net;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Cluster;

/// <summary>Shares a search between machines.</summary>
public static class Workers
{
    /// <summary>Writes the credential that a search and its workers share.</summary>
    public static void CreateKey(string path) => ClusterKey.Create(path);

    /// <summary>The options of a search that lets workers join at HOST:PORT, an address of this machine.</summary>
    public static SearchOptions Listen(SearchOptions options, string address, string keyPath)
    {
        IWorkforce Open()
        {
            IPEndPoint endpoint = InputException.At("--listen", () => Addresses.Parse(address));
            var lead = new Lead(endpoint, ClusterKey.Load(keyPath), options.Say)
            {
                ReachNotice = Addresses.ReachNotice(address, endpoint),
            };
            options.Say($"Workers can join with: evoexperts worker --join {address} --key {Words.ForShell(keyPath)}");
            return lead;
        }

        return options with
        {
            OpenWorkforce = Open,
        };
    }

    /// <summary>
    /// Works for the search at an address, whenever there is one, until it is cancelled. Of the options, only the threads,
    /// the vector width, the plugin, the environment and the log count.
    /// </summary>
    public static Task JoinAsync(
        string address,
        string keyPath,
        string name,
        SearchOptions options,
        CancellationToken stop
    )
    {
        ArgumentNullException.ThrowIfNull(options);
        SearchOptions LoadTask(string task, SearchOptions ofTheSearch) =>
            options.Plugin is { } path
                ? Plugin.Load(path, task, ofTheSearch)
                : throw new InputException(
                    $"the search learns a task of your own, {Words.Quote(task)}. Name its assembly with --plugin."
                );

        IPEndPoint lead = InputException.At("--join", () => Addresses.Parse(address));
        CommandEnvironment? environment = EnvironmentOptions.EnvironmentOf(options);
        var worker = new Worker(lead, ClusterKey.Load(keyPath), options.Say)
        {
            Name = name,
            Threads = options.ThreadCount,
            VectorBits = options.VectorBits ?? 0,
            LoadTask = LoadTask,
            Environment = environment,
        };

        options.Warn(LaneNetwork.SlownessNotice);
        async Task Work()
        {
            using (environment)
                await worker.Run(stop);
        }

        return Work();
    }
}
