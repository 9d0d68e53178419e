using EvoExperts.Evolution;
using EvoExperts.Genomes;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>Puts a run's readable models into the words that explain and the report share.</summary>
internal abstract class Explainer(Run run)
{
    // A run that has done less than this for readable models gets the rest on the spot, while it still gains.
    protected const long LeastWork = 3_000_000_000;
    protected const int Patience = 6;

    protected const string Brief = "These rules come from only a brief search.";

    protected Run Run => run;

    protected JToken? FullEstimate => run.Options.Readable ? null : run.Outcome?["estimate"];

    protected string[] Memories => MemoryWords.Of(run.NamedGenome(run.Generation(null).Hash));

    public static Explainer Of(Run run)
    {
        if (!run.HasRows && !run.IsControl)
            throw new InputException($"{run.Folder}: a fitness function has no rows to find rules in. Use inspect.");

        // This refuses a run without a finished generation, so there is a population to load.
        run.Generation(null);
        return Of(run, run.Store.LoadPopulation()!);
    }

    public static Explainer Of(Run run, Population population) =>
        run.IsControl ? new PolicyExplainer(run, population) : new RowsExplainer(run, population);

    /// <summary>Of the model with so many experts, or else of the fewest that are about as good as any.</summary>
    public abstract RulesReport Describe(int? experts = null);

    protected static T WithExperts<T>(int experts, T[] candidates, Func<T, int> expertsOf)
    {
        int at = Array.FindIndex(candidates, candidate => expertsOf(candidate) == experts);
        if (at >= 0)
            return candidates[at];

        string counts = string.Join(", ", candidates.Select(expertsOf));
        throw new InputException($"no model with {Words.Count(experts, "expert")} was found, only with {counts}.");
    }

    protected static string Headline(int experts, int numbers, bool isChosen)
    {
        string size = Words.Count(numbers, "number");
        if (experts > 1)
            return $"{experts} experts, in {size}.";
        if (!isChosen)
            return $"One expert, in {size}.";
        return $"One regime, in {size}. No split into linear experts was clearly better.";
    }

    /// <summary>The end of a verdict. The comparison is made only if there is a full model.</summary>
    protected IEnumerable<string> BesideTheFullModel(Func<JToken, string> compare)
    {
        if (FullEstimate is { } full)
            yield return compare(full);
        else if (run.Options.Readable)
            yield return "This search made no full model to compare it with; one without --readable does.";
        else
            yield return "The search has no full model yet to compare it with.";

        if (run.Encoder.IsStream)
            yield return "The stream was taken as a table: the rules do not drift, so later rows may go worse.";
        if (Memories is [_, ..] memories)
            yield return $"The champion has memory, which cannot be put into rules, so these are without it. It remembers {string.Join("; ", memories)}.";
    }
}
