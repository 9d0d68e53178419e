using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Readable;

/// <summary>
/// How well regimes recur in other samples of the rows, as a mean adjusted Rand index. Each sample gets a short search of
/// its own, which knows nothing of the other rows. Where that finds cuts that do about as well as the known one, the most alike
/// counts. Where it does not, the known one does, with its thresholds moved to suit the sample.
/// </summary>
internal sealed class Stability(BentRuleProblem problem, Evolver evolver, Population population)
{
    private const int Samples = 4;
    private const int MostRowsOfASample = 8000;
    private const int ChildrenOfASample = 8;

    // Each sample's search gets a share of the work that the rules have had. Beyond a fraction of a second that share is
    // smaller, and it ends at a few seconds.
    private const double ShareOfLittleWork = 0.2;
    private const double LittleWork = 300_000_000;
    private const double ShareOfMuchWork = 0.02;
    private const double MostWork = 5_000_000_000;

    // A short search is somewhat behind a long one. One that is further behind than this has missed the regimes.
    private const double AboutAsFit = 1.25;

    // One expert has no regimes to recur. It is upset only by several that are clearly fitter. And a cut that is not clearly
    // less fit than the known one is a rival to it, even if one expert does as well.
    private const double ClearlyFitter = 0.95;

    /// <summary>Of all its searches, where the rules have had so much.</summary>
    public static long WorkAfter(long ofRules) => Samples * WorkOfASample(ofRules);

    /// <summary>The explanation as it is, if the searches are stopped.</summary>
    public Explanation AddTo(Explanation explanation, CancellationToken stop)
    {
        try
        {
            double[][] agreements = Cores.Map(Samples, evolver.Hardware.Threads, sample =>
                Agreements(explanation, sample, stop)
            );
            double MeanAt(int at) => Math.Clamp(agreements.Average(ofSample => ofSample[at]), 0, 1);
            return explanation with
            {
                Stability = explanation
                    .Candidates.Index()
                    .ToDictionary(one => one.Item.Experts, one => MeanAt(one.Index)),
            };
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return explanation;
        }
    }

    private static long WorkOfASample(long ofRules) =>
        (long)Math.Min(ShareOfLittleWork * ofRules, Math.Min(MostWork, LittleWork + (ShareOfMuchWork * ofRules)));

    private double[] Agreements(Explanation explanation, int sample, CancellationToken stop)
    {
        SeededRandom random = SeededRandom.For(evolver.Settings.Seed, Purpose.Stability, sample);
        int count = Math.Min(MostRowsOfASample, (problem.SearchRows.Length + 1) / 2);
        BentRuleProblem half = problem.On([.. random.Sample(problem.SearchRows, count).Order()]);
        EvolutionSettings settings = evolver.Settings with
        {
            Seed = (long)random.NextBits(),
            Population = ChildrenOfASample,
        };
        var space = new BentRuleSpace(half, settings);
        var search = new Evolver(half, settings, evolver.Hardware with { Threads = 1 }) { Space = space };
        Population found = search.Until(WorkOfASample(population.Work), last: null, stop);
        Dictionary<long, Leaf[]> cuts = [];
        Leaf[] CutOf(Individual rival) =>
            cuts[rival.Id] = cuts.GetValueOrDefault(rival.Id) ?? CutBy(half.RulesOf(rival.Genome));

        double AgreementOf(BentRuleCandidate known)
        {
            Genome adopted = space.Adopt(known.Member, random).Genome;
            double fitness = half.Penalty.Fitness(half.Train(adopted, search.Plan).Error, adopted);
            Leaf[][] others = [.. Rivals(found, known.Experts, fitness).Select(CutOf)];

            if (others.Length == 0)
                others =
                [
                    CutBy(Polish.WithBestThresholds(half.Data, half.RulesOf(adopted), half.SearchRows, half.LeastRows)),
                ];

            return others.Max(cut => RandIndex.Adjusted(known.Model.ExpertOfRow, cut));
        }

        return [.. explanation.Candidates.Cast<BentRuleCandidate>().Select(AgreementOf)];
    }

    /// <summary>The cuts of a sample's search that compare with known rules of this fitness.</summary>
    private static IEnumerable<Individual> Rivals(Population found, int experts, double fitness)
    {
        if (experts == 1)
            return found.Scored.Where(one => one.Fitness < ClearlyFitter * fitness).Take(1);

        double withoutGates = found.Scored.FirstOrDefault(one => one.Experts == 1)?.Fitness ?? double.PositiveInfinity;
        double bar = Math.Clamp(withoutGates, fitness / ClearlyFitter, AboutAsFit * fitness);
        return found.Scored.Where(one => one.Experts > 1 && one.Fitness < bar);
    }

    private Leaf[] CutBy(Node rules) => Array.ConvertAll(problem.Scored.Rows, row => rules.LeafFor(problem.Data[row]));
}
