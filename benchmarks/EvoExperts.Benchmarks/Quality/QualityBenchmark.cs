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
        static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);

        using var folder = new Scratch();
        Release earlier = Release.Earlier(arguments[1]);
        int[] times = [.. (arguments.ElementAtOrDefault(2) ?? "10,30,120").Split(',').Select(Whole)];
        int seeds = Whole(arguments.ElementAtOrDefault(3) ?? "3");
        string[] wanted = [.. arguments.Skip(4)];
        bool IsWanted(Case one) => wanted.Length == 0 || wanted.Contains(one.Name) || wanted.Contains(one.Panel);

        List<Reached> all = [];
        Measure.Header(["case", "seed", "contender", .. times.Select(time => $"{time} s")]);
        foreach (int seed in Enumerable.Range(1, seeds))
        {
            foreach (Case one in Case.All(arguments[0], folder).Where(IsWanted))
            {
                foreach ((string contender, double[] errors) in Contest(one, earlier, times, seed))
                {
                    Measure.Row([one.Name, seed, contender, .. errors.Cast<object>()]);
                    all.AddRange(times.Zip(errors, (time, error) => new Reached(one.Panel, contender, time, error)));
                }
            }
        }

        Summarise(all, times);
    }

    private static IEnumerable<(string Contender, double[] Errors)> Contest(
        Case one,
        Release earlier,
        int[] times,
        int seed
    )
    {
        // The first release has no control tasks.
        foreach (Release release in one.IsControl ? [Release.Today] : new[] { Release.Today, earlier })
            yield return (release.Name, [.. times.Select(time => one.Search(release, time, seed))]);
        if (one.Trees is { } trees)
            yield return (Peer, [.. trees().Cards(times, seed).Select(one.ErrorOf)]);
    }

    private static void Summarise(List<Reached> all, int[] times)
    {
        Reached[] means =
        [
            .. all.GroupBy(
                one => one with { Error = 0 },
                (place, alike) => place with { Error = Measure.GeometricMean(alike.Select(one => one.Error)) }
            ),
        ];

        Measure.Header(["panel", "contender", .. times.Select(time => $"{time} s")]);
        foreach (var line in means.GroupBy(mean => (mean.Panel, mean.Contender)))
            Measure.Row([line.Key.Panel, line.Key.Contender, .. line.Select(mean => (object)mean.Error)]);

        File.WriteAllText(Picture, QualityPlot.Draw(means));
        Console.WriteLine($"\nThe plot is in {Picture}.");
    }
}
