using System.Globalization;
using EvoExperts.Testing;

namespace EvoExperts.Benchmarks;

/// <summary>The geometric mean of one contender's errors in a panel, after some time.</summary>
internal sealed record Reached(string Panel, string Contender, int Seconds, double Error);

/// <summary>Error against time, beside an earlier release and LightGBM. They take turns, case by case.</summary>
internal static class QualityBenchmark
{
    private const string Peer = "LightGBM";
    private const string Picture = "quality.svg";

    public static void Run(string[] arguments)
    {
        using var folder = new Scratch();
        Release earlier = Release.Earlier(arguments[1]);
        Times times = Times.Parse(arguments.ElementAtOrDefault(2) ?? "10,30,120");
        int seeds = Whole(arguments.ElementAtOrDefault(3) ?? "3");
        string[] wanted = [.. arguments.Skip(4)];
        bool IsWanted(Case one) => wanted.Length == 0 || wanted.Contains(one.Name) || wanted.Contains(one.Panel);

        List<Reached> all = [];
        Measure.Header(["case", "seed", "contender", "seconds", "error"]);
        foreach (int seed in Enumerable.Range(1, seeds))
        {
            foreach (Case one in Case.All(arguments[0], folder).Where(IsWanted))
            {
                foreach (Reached reached in Contest(one, earlier, times, seed))
                {
                    Measure.Row(one.Name, seed, reached.Contender, reached.Seconds, reached.Error);
                    all.Add(reached);
                }
            }
        }

        Summarise(all);
    }

    private static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<Reached> Contest(Case one, Release earlier, Times times, int seed)
    {
        Reached Search(Release release, int time) =>
            new(one.Panel, release.Name, time, one.Search(release, time, seed));

        foreach (int time in times.Today)
            yield return Search(Release.Today, time);

        // The first release has no control tasks.
        foreach (int time in one.IsControl ? [] : times.Earlier)
            yield return Search(earlier, time);

        if (one.Trees is not { } trees || times.Peer.Length == 0)
            yield break;
        foreach ((int time, var card) in times.Peer.Zip(trees().Cards(times.Peer, seed)))
            yield return new Reached(one.Panel, Peer, time, one.ErrorOf(card));
    }

    private static void Summarise(List<Reached> all)
    {
        Reached[] means =
        [
            .. all.GroupBy(
                one => one with { Error = 0 },
                (place, alike) => place with { Error = Measure.GeometricMean(alike.Select(one => one.Error)) }
            ),
        ];

        Measure.Header("panel", "contender", "seconds", "error");
        foreach (Reached mean in means)
            Measure.Row(mean.Panel, mean.Contender, mean.Seconds, mean.Error);

        File.WriteAllText(Picture, QualityPlot.Draw(means));
        Console.WriteLine($"\nThe plot is in {Picture}.");
    }

    private sealed record Times(int[] Today, int[] Earlier, int[] Peer)
    {
        /// <summary>One list of seconds for all, or three between slashes: 10/120/ leaves the peer out.</summary>
        public static Times Parse(string text)
        {
            static int[] List(string seconds) =>
                [.. seconds.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(Whole)];

            return Array.ConvertAll(text.Split('/'), List) switch
            {
                [var all] => new Times(all, all, all),
                [var today, var earlier, var peer] => new Times(today, earlier, peer),
                _ => throw new ArgumentException("Give one list of seconds, or three between slashes.", nameof(text)),
            };
        }
    }
}
