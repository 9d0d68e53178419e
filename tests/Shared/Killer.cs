using EvoExperts.Runs;

namespace EvoExperts.Testing;

internal static class Killer
{
    /// <summary>Kills a search at random moments, start-up included, and then lets it finish. Returns how many kills hit a live process.</summary>
    public static int KillAndResume(string run, string[] flags, int kills, int longestWaitMilliseconds)
    {
        var random = new SeededRandom(5);
        string[] Command() =>
            File.Exists(Path.Combine(run, RunStore.FileName)) ? ["resume", run] : ["evolve", "--out", run, .. flags];
        int landed = 0;
        for (int kill = 0; kill < kills; kill++)
        {
            using var search = new Background(Command());
            if (search.Process.WaitForExit(random.Next(longestWaitMilliseconds)))
                search.Finish().Succeeded();
            else
                landed++;
        }

        Tool.Run(Command()).Succeeded();
        return landed;
    }

    /// <summary>All of a run that must repeat exactly: its history, its last population and its files.</summary>
    public static string Fingerprint(string folder, bool withModel = true)
    {
        using Run run = Run.Open(folder);
        string[] files = withModel ? [Run.ChampionFile, "model.json"] : [];
        return string.Join(
            '\n',
            [
                .. run.Store.History().Select(record => (record with { Seconds = 0 }).ToString()),
                Genomes.Genome.HashOf(PopulationCodec.Encode(run.Store.LoadPopulation()!)),
                .. files.Select(file => Genomes.Genome.HashOf(File.ReadAllBytes(Path.Combine(folder, file)))),
            ]
        );
    }
}
