using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Readable;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A model of the best genome within a size.</summary>
public sealed class PickResult : Description
{
    // The model may cost as much work as this many of the search's trainings of its genome.
    private const int TrainingsInBudget = 100;

    private const int EpisodesOfAPickedLine = 32;

    private PickResult(Genome chosen, Model model, Scores estimate)
        : base(Text(chosen, model, estimate), Json(chosen, estimate))
    {
        Model = model;
        Estimate = Metric.Of(estimate)!;
    }

    /// <summary>All its networks are trials of that genome.</summary>
    public Model Model { get; }

    /// <summary>On held-out rows, or on fresh episodes.</summary>
    public Metric Estimate { get; }

    internal static PickResult Of(Run run, int mostParameters)
    {
        if (run.Options.BreedsOnlyRules)
            throw new InputException(
                $"{run.Folder}: its models are readable ones. Take one with explain --count K --out MODEL."
            );

        // This refuses a run without a finished generation, so there is a population to load.
        GenerationRecord last = run.Generation(null);
        IReadOnlyList<Individual> front = run.Store.LoadPopulation()!.FrontOfAll;
        TrainingPlan plan = run.SetupOf(last).Plan(run.Options.Seed);

        // The Pareto front runs from small to accurate, so the last that fits is the best.
        foreach (Individual member in front.Reverse().Where(member => member.Genome.ParameterCount <= mostParameters))
        {
            PickResult picked = member.IsRules ? OfRules(run, member, plan) : OfNetwork(run, member.Genome, plan);

            // In the columns' own units, rules may need a few more.
            if (picked.Model.Champion.ParameterCount <= mostParameters || !member.IsRules)
                return picked;
        }

        int smallest = Math.Max(front[0].Genome.ParameterCount, mostParameters + 1);
        throw new InputException(
            $"--max-parameters: the smallest genome on the Pareto front has {smallest}. "
                + "For less, search again with evolve --max-parameters."
        );
    }

    private static PickResult OfRules(Run run, Individual member, TrainingPlan plan)
    {
        var rules = new BentRuleCandidate((BentRuleProblem)run.Readable, member, plan);
        Scores estimate = run.Baselines(Environment.ProcessorCount)!.Estimator.Of(rules.HeldOut);
        Model model = rules.Model.Build();
        model.Facts = new RuleFacts(rules.Model.Shares, estimate, Stability: null);
        return new PickResult(member.Genome, model, estimate);
    }

    private static PickResult OfNetwork(Run run, Genome chosen, TrainingPlan plan)
    {
        if (run.Lines is { } lines)
        {
            Model policy = lines.ModelOf(chosen);
            return new PickResult(chosen, policy, lines.Test(policy, EpisodesOfAPickedLine));
        }

        double workPerStep = Workload.PerStep(chosen) * run.Problem.StepCost(chosen);
        long work = (long)(TrainingsInBudget * plan.Steps * workPerStep);
        var budget = new WorkBudget(Math.Max(Finals.QuickWork, work));
        var finals = new Finals(run.Problem, plan, budget, Hardware.AllCores, CancellationToken.None);
        FinalModel final = finals.Build([chosen]);
        Scores estimate = final.Estimate ?? run.Baselines(Environment.ProcessorCount)!.Estimator.Of(final.HeldOut);
        return new PickResult(chosen, final.Model, estimate);
    }

    private static JObject Json(Genome chosen, Scores estimate) =>
        new()
        {
            ["hash"] = chosen.Hash,
            ["parameters"] = chosen.ParameterCount,
            ["estimate"] = estimate.ToJson(),
        };

    private static Printout Text(Genome chosen, Model model, Scores estimate)
    {
        string size = Words.Count(chosen.ParameterCount, "parameter");

        var text = new Printout();
        string kind = model.Facts is null ? "networks" : "rules";
        text.Line(
            model.IsPolicy ? $"a policy of {size}, with {estimate}" : $"{kind} of {size}, estimated at {estimate}"
        );
        return text;
    }
}
