using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Readable;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>A run's readable models, in the words that explain and the report share.</summary>
internal sealed class RunExplanation
{
    // A run that has done less than this for readable models gets the rest on the spot, while it still gains.
    private const long LeastWork = 3_000_000_000;
    private const int Patience = 6;

    // A search that has tried fewer genomes, and was still gaining, is called brief.
    private const int FewEvaluations = 500;

    // Errors within this share of each other are called about the same.
    private const double AboutTheSame = 0.03;

    // With fewer rows for each number, the held-out error flatters noticeably.
    private const int RowsPerNumberThatSuffice = 40;

    private readonly Run run;

    public RunExplanation(Run run, Population population)
    {
        this.run = run;
        int threads = Environment.ProcessorCount;
        if (run.Options.Readable)
        {
            All = new Explanation(new ReadableAim(run, threads, vectorBits: 0).Search, population, threads);
            return;
        }

        var search = ReadableSearch.Beside(run.Readable, run.Options.Seed, threads);
        Population readable = search.Until(LeastWork, population.Readable, Patience, CancellationToken.None);
        IsBrief =
            population.Readable is null || (readable.Evaluations < FewEvaluations && readable.StagnantFor < Patience);
        All = new Explanation(search, readable, threads);
    }

    public Explanation All { get; }

    /// <summary>Whether there was so little search for readable models that more would likely pay.</summary>
    public bool IsBrief { get; }

    /// <summary>The held-out scores of the run's full model, if it has one.</summary>
    public JToken? FullEstimate => run.Options.Readable ? null : run.Outcome?["estimate"];

    /// <summary>What the champion remembers; nothing if it has no delayed links.</summary>
    public string[] Memories => MemoryWords.Of(run.NamedGenome(run.Generation(null).Hash));

    public static RunExplanation Of(Run run)
    {
        // This refuses a run without a finished generation, so there is a population to load.
        run.Generation(null);
        return new RunExplanation(run, run.Store.LoadPopulation()!);
    }

    public static double ErrorOf(JToken card) => (double)(card["rmse"] ?? card["logLoss"])!;

    public static string Headline(Candidate shown, Explanation all)
    {
        string numbers = Words.Count(shown.Model.Numbers, "number");
        int experts = shown.Model.Experts.Length;
        if (experts > 1)
            return $"{experts} experts, in {numbers}.";
        if (shown != all.Chosen)
            return $"One expert, in {numbers}.";
        return $"One regime, in {numbers}. No split into linear experts was clearly better.";
    }

    /// <summary>The main regimes, where the chosen model has many more experts than that.</summary>
    public IEnumerable<string> Outline(Candidate shown)
    {
        if (shown != All.Chosen || All.Outline is not { } outline)
            yield break;

        int count = outline.Model.Experts.Length;
        string gain = Words.Percent(Math.Round(All.ShareOfGain(outline), 2));
        yield return $"{count} main regimes give {gain} of their gain over one expert (explain --count {count}):";
        foreach (Rule rule in outline.Model.Experts)
            yield return $"  {rule.When}";
    }

    /// <summary>How to read what is not plain from the rules themselves.</summary>
    public IEnumerable<string> Legend(Candidate shown)
    {
        string[] lines =
        [
            .. shown.Model.Experts.SelectMany(rule => rule.Equations.Append(rule.When)),
            .. shown.Model.Scores,
        ];
        RowEncoder encoder = All.Problem.Encoder;
        if (encoder.Schema.Classifies)
        {
            Field[] targets = encoder.Schema.Targets;
            bool isEachOnItsOwn = targets.Length > 1 && targets.Any(target => target.Width > 1);
            string link = isEachOnItsOwn ? "1 / (1 + exp(-score)), or among two classes as exp(score)" : "exp(score)";
            yield return $"The class with the highest score is predicted; probabilities go as {link}.";
        }

        if (lines.Any(line => line.Contains(" [", StringComparison.Ordinal)))
            yield return "[...] is 1 where it is true, and 0 elsewhere.";
        if (shown.Model.StandIns.Any(standIn => standIn.Field.Kind == FieldKind.Date))
            yield return "days(...) counts days since 1970.";

        HashSet<string> withGaps =
        [
            .. encoder.Features.Where(input => input.Kind == FeatureKind.Missing).Select(input => input.Name),
        ];
        foreach ((Field field, double value) in shown.Model.StandIns)
        {
            if (withGaps.Contains(ReadableEncoding.Missing(field.Name, 0).Name))
                yield return $"A missing {Wording.Name(field.Name)} counts as {Digits.Text(value)}.";
        }
    }

    /// <summary>How good the model is, and how far from the full one.</summary>
    public IEnumerable<string> Verdict(Candidate shown)
    {
        JObject estimate = All.EstimateOf(shown);
        yield return $"On held-out rows it has {Scorecard.Describe(estimate)}.";
        if (All.Problem.Scored.Rows.Length < RowsPerNumberThatSuffice * shown.Model.Numbers)
            yield return "Its gates and columns were chosen on the same few rows, so new ones may go worse.";
        if (TestOf(shown) is { } test)
            yield return $"On the test rows it has {Scorecard.Describe(test)}.";

        if (FullEstimate is { } full)
            yield return $"The full model has {Scorecard.Describe(full)} held out, so {Distance(estimate, full)}.";
        else if (run.Options.Readable)
            yield return "This search made no full model to compare it with; one without --readable does.";
        else
            yield return "The search has no full model yet to compare it with.";

        if (All.Problem.Encoder.IsStream)
            yield return "The stream was taken as a table: the rules do not drift, so later rows may go worse.";
        if (Memories is [_, ..] memories)
            yield return $"The champion has memory, which cannot be put into rules, so these are without it. It remembers {string.Join("; ", memories)}.";
    }

    /// <summary>How to get more, where the search for readable models was brief.</summary>
    public string? Advice()
    {
        if (!IsBrief)
            return null;

        const string Brief = "These rules come from only a brief search.";
        return run.Problem.Policy.ReadableShare > 0
            ? $"{Brief} For better ones, resume the run with --time, or evolve again with --readable."
            : $"{Brief} For better ones, evolve again with --readable.";
    }

    public JObject? TestOf(Candidate shown)
    {
        if (run.Options.Test is null)
            return null;

        Model model = shown.Model.Build();
        Schema schema = model.Encoder.Schema;
        RawTable rows = run.TestRows();
        return Scorecard.Of(schema, rows, PredictWithoutLearning(model, rows));
    }

    /// <summary>A stream's lags hold the true earlier targets, and the rules stay as they are printed.</summary>
    private static IEnumerable<double[]> PredictWithoutLearning(Model model, RawTable rows)
    {
        double[] inputs = new double[rows.Inputs.Length];
        double[] targets = new double[rows.Targets.Length];
        for (int row = 0; row < rows.Rows; row++)
        {
            model.Enter(rows, row);
            rows.CopyRow(row, inputs, targets);
            double[] answers = model.Predict(inputs);
            model.Encoder.Advance(targets, rescale: false);
            yield return answers;
        }
    }

    private static string Distance(JToken readable, JToken full)
    {
        double own = ErrorOf(readable);
        double other = ErrorOf(full);
        if (Math.Abs(own - other) <= AboutTheSame * other)
            return "the rules are about as accurate";
        if (own < other)
            return $"the rules' error is {Words.Percent(Math.Round(1 - (own / other), 2))} lower";
        if (own < 2 * other)
            return $"the rules' error is {Words.Percent(Math.Round((own / other) - 1, 2))} higher";
        return other > 0 ? $"the rules' error is {Words.Number(own / other, 2)} times as high" : "the rules are worse";
    }
}
