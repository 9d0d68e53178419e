using EvoExperts.Evolution;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>The steps from a founder to an individual, as the tables that the terminal and the report share, and as JSON.</summary>
internal sealed class Lineage(Run run, long individual)
{
    public const string AboutGains =
        "A gain is by how much a child's fitness was below its first parent's, on the same folds or episodes as far as that is known. "
        + "Its first score also selected the child, so gains flatter.";

    private const int GainDigits = 2;

    /// <summary>The founder first.</summary>
    public List<Ancestor> Steps { get; } =
        run.Store.Ancestry.Lineage(individual) is [_, ..] steps
            ? steps
            : throw run.Store.Database.Damaged("it has lost a lineage");

    /// <summary>Whose it is.</summary>
    public required string Title { get; init; }

    /// <summary>How it stands to the rules that explain prints, where those are not its last step.</summary>
    public string? Sequel { get; private init; }

    /// <summary>What the run cannot tell, if there is anything.</summary>
    public string? Missing =>
        Steps.Count(step => step.Pedigree is null) is > 0 and int count
            ? $"An earlier release bred {Words.Count(count, "step")} of this lineage. "
                + "It did not store their hashes, other parents, experts and gains, nor how each operator fared. A new search has them."
            : null;

    public string[][] Rows =>
        [
            ["generation", "made by", "gain", "fitness", "experts", "parameters", "genome", "other parent"],
            .. Steps.Select(RowOf),
        ];

    /// <summary>Empty if no operator's children were counted.</summary>
    public string[][] OperatorRows =>
        Operators is [_, ..] all
            ?
            [
                ["operator", "steps here", "their gain", "all children", "beat their parent", "survived"],
                .. all.Select(RowOf),
            ]
            : [];

    /// <summary>How many of those rows, from the first on, are of operators that made a step.</summary>
    public int OperatorsUsed => Operators.Count(one => one.Steps > 0);

    /// <summary>The founder, each step that added an expert for good, and the last change if that took some away.</summary>
    public IEnumerable<string> Milestones
    {
        get
        {
            Ancestor[] known = [.. Steps.Where(step => step.Pedigree is not null)];
            int[] experts = Array.ConvertAll(known, step => step.Pedigree!.Experts);
            if (known is [{ Pedigree.Parents: [] } founder, ..])
                yield return $"Generation {founder.Born}: it starts with {ExpertsOf(founder)} ({founder.Origin}).";

            int[] changes = [.. Enumerable.Range(0, known.Length).Skip(1).Where(at => experts[at] != experts[at - 1])];
            int told = experts.FirstOrDefault();
            foreach (int at in changes)
            {
                bool growsForGood = experts[at..].Min() > experts[at - 1];
                if (!growsForGood && (at != changes[^1] || experts[at] == told))
                    continue;

                told = experts[at];
                yield return ChangeOf(known[at], growsForGood ? "grows" : "shrinks");
            }
        }
    }

    /// <summary>Those that have gained most come first. Several that made one step share its gain.</summary>
    private OperatorGain[] Operators
    {
        get
        {
            ILookup<string, double> gains = Steps
                .Where(step => step.Pedigree is { Parents: not [] })
                .SelectMany(step => AncestryStore.OperatorsIn(step.Origin), (step, name) => (Name: name, Step: step))
                .ToLookup(
                    use => use.Name,
                    use => (use.Step.Gain ?? 0) / AncestryStore.OperatorsIn(use.Step.Origin).Length
                );

            bool isOfRules = individual >= Individual.FirstIdOfRules;
            return
            [
                .. run
                    .Store.Ancestry.Operators()
                    .Where(tally => tally.IsOfRules == isOfRules)
                    .Select(tally => new OperatorGain(tally, gains[tally.Name].Count(), gains[tally.Name].Sum()))
                    .OrderByDescending(one => (one.Steps > 0, one.Gain, (double)one.Tally.Better / one.Tally.Children)),
            ];
        }
    }

    /// <summary>
    /// Of a generation's best. With its population, also of the rules beside networks that come closest to the printed ones,
    /// unless those are that best.
    /// </summary>
    public static (Lineage Best, Lineage? Rules) Of(Run run, GenerationRecord record, Population? population)
    {
        int? printed = run.Rules is { } stored && stored.Generation == record.Number ? stored.Experts : null;
        Individual? rules = population?.Rivals.MinBy(rival =>
            printed is { } count ? Math.Abs(rival.Experts - count) : 0
        );
        string? sequel =
            printed is null || rules is null || printed == rules.Experts
                ? null
                : $"The printed rules have {Words.Count(printed.Value, "expert")}. They were bred on while the model was made, which the history does not hold.";

        bool areRulesBest = rules?.Id == record.Individual;
        var best = new Lineage(run, record.Individual)
        {
            Title = $"The lineage of {record.Hash}, the best of generation {record.Number}",
            Sequel = areRulesBest ? sequel : null,
        };
        if (rules is null || areRulesBest)
            return (best, null);

        string title =
            $"The lineage of {rules.Genome.Hash}, the search's best rules with {Words.Count(rules.Experts, "expert")}";
        return (best, new Lineage(run, rules.Id) { Title = title, Sequel = sequel });
    }

    public JObject ToJson() =>
        new() { ["lineage"] = new JArray(Steps.Select(JsonOf)), ["operators"] = new JArray(Operators.Select(JsonOf)) };

    private static string ExpertsOf(Ancestor step) => Words.Count(step.Pedigree!.Experts, "expert");

    private static string ChangeOf(Ancestor step, string verb)
    {
        string gain = step.Gain is null ? "" : $", with a gain of {GainOf(step)}";
        return $"Generation {step.Born}: it {verb} to {ExpertsOf(step)} ({step.Origin}){gain}.";
    }

    private static string GainOf(Ancestor step) => step.Gain is { } gain ? Words.Number(gain, GainDigits) : "";

    private static string[] RowOf(Ancestor step) =>
        [
            $"{step.Born}",
            step.Origin,
            GainOf(step),
            step.Fitness < double.MaxValue ? Words.Number(step.Fitness) : "failed",
            $"{step.Pedigree?.Experts}",
            $"{step.Parameters}",
            step.Pedigree?.Hash ?? "",
            step.Pedigree?.Parents.ElementAtOrDefault(1) ?? "",
        ];

    private static string[] RowOf(OperatorGain one) =>
        [
            one.Tally.Name,
            $"{one.Steps}",
            one.Steps > 0 ? Words.Number(one.Gain, GainDigits) : "",
            $"{one.Tally.Children}",
            Words.Percent((double)one.Tally.Better / one.Tally.Children),
            Words.Percent((double)one.Tally.Survivors / one.Tally.Children),
        ];

    private static JObject JsonOf(Ancestor step) =>
        new()
        {
            ["hash"] = step.Pedigree?.Hash,
            ["generation"] = step.Born,
            ["parents"] = new JArray(step.Pedigree?.Parents ?? []),
            ["madeBy"] = step.Origin,
            ["fitness"] = step.Fitness < double.MaxValue ? step.Fitness : null,
            ["gain"] = step.Gain,
            ["experts"] = step.Pedigree?.Experts,
            ["parameters"] = step.Parameters,
        };

    private static JObject JsonOf(OperatorGain one) =>
        new()
        {
            ["name"] = one.Tally.Name,
            ["children"] = one.Tally.Children,
            ["better"] = one.Tally.Better,
            ["survivors"] = one.Tally.Survivors,
            ["steps"] = one.Steps,
            ["gain"] = one.Gain,
        };

    private sealed record OperatorGain(OperatorTally Tally, int Steps, double Gain);
}
