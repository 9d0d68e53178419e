using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Readable;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>The readable models of a table, a stream or a task with targets.</summary>
internal sealed class RowsExplainer : Explainer
{
    // A search that has tried fewer genomes, and was still gaining, is called brief.
    private const int FewEvaluations = 500;

    // Errors within this share of each other are called about the same.
    private const double AboutTheSame = 0.03;

    // With fewer rows for each number, the held-out error flatters noticeably.
    private const int RowsPerNumberThatSuffice = 40;

    public RowsExplainer(Run run, Population population)
        : base(run)
    {
        int threads = Environment.ProcessorCount;
        if (run.Options.Readable)
        {
            All = new Explanation(new ReadableAim(run, threads, vectorBits: 0).Search, population, threads);
            return;
        }

        var search = ReadableSearch.Beside(run.Readable, run.Options.Seed, threads);
        Population readable = search.Evolver.Until(LeastWork, population.Readable, Patience, CancellationToken.None);
        IsBrief =
            population.Readable is null || (readable.Evaluations < FewEvaluations && readable.StagnantFor < Patience);
        All = new Explanation(search, readable, threads);
    }

    private Explanation All { get; }

    /// <summary>Whether there was so little search for readable models that more would likely pay.</summary>
    private bool IsBrief { get; }

    public override RulesReport Describe(int? experts = null)
    {
        static int ExpertsOf(Candidate candidate) => candidate.Model.Experts.Length;
        Alternative AlternativeOf(Candidate one) =>
            new(ExpertsOf(one), one.Model.Numbers, All.EstimateOf(one), one == All.Chosen, one == All.Best);

        Candidate shown = experts is { } wanted ? WithExperts(wanted, All.Candidates, ExpertsOf) : All.Chosen;
        string headline = Headline(ExpertsOf(shown), shown.Model.Numbers, shown == All.Chosen);
        JObject? test = TestOf(shown);
        return new RulesReport(shown.Model, headline, All.EstimateOf(shown), [.. All.Candidates.Select(AlternativeOf)])
        {
            Problem = All.Problem,
            Outline = [.. Outline(shown)],
            MainRegimes = All.Outline?.Model.Experts.Length,
            Legend = [.. Legend(shown)],
            Verdict = [.. Verdict(shown, test)],
            Advice = Advice(),
            Test = test,
            FullEstimate = FullEstimate,
            Memories = Memories,
        };
    }

    private IEnumerable<string> Outline(Candidate shown)
    {
        if (shown != All.Chosen || All.Outline is not { } outline)
            yield break;

        int count = outline.Model.Experts.Length;
        string gain = Words.Percent(Math.Round(All.ShareOfGain(outline), 2));
        yield return $"{count} main regimes give {gain} of their gain over one expert (explain --count {count}):";
        foreach (Rule rule in outline.Model.Experts)
            yield return $"  {rule.When}";
    }

    private IEnumerable<string> Legend(Candidate shown)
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

    private IEnumerable<string> Verdict(Candidate shown, JObject? test)
    {
        JObject estimate = All.EstimateOf(shown);
        yield return $"On held-out rows it has {Scorecard.Describe(estimate)}.";
        if (All.Problem.Scored.Rows.Length < RowsPerNumberThatSuffice * shown.Model.Numbers)
            yield return "Its gates and columns were chosen on the same few rows, so new ones may go worse.";
        if (test is not null)
            yield return $"On the test rows it has {Scorecard.Describe(test)}.";

        string Compare(JToken full) =>
            $"The full model has {Scorecard.Describe(full)} held out, so {Distance(estimate, full)}.";
        foreach (string sentence in BesideTheFullModel(Compare))
            yield return sentence;
    }

    private string? Advice()
    {
        if (!IsBrief)
            return null;

        return Run.Problem.Strategy.ReadableShare > 0
            ? $"{Brief} For better ones, resume the run with --time, or evolve again with --readable."
            : $"{Brief} For better ones, evolve again with --readable.";
    }

    private JObject? TestOf(Candidate shown)
    {
        if (Run.Options.Test is null)
            return null;

        Model model = shown.Model.Build();
        Schema schema = model.Encoder.Schema;
        RawTable rows = Run.TestRows();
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
        double own = Scorecard.FigureOf(readable);
        double other = Scorecard.FigureOf(full);
        if (Math.Abs(own - other) <= AboutTheSame * other)
            return "the rules are about as accurate";
        if (own < other)
            return $"the rules' error is {Words.Percent(Math.Round(1 - (own / other), 2))} lower";
        if (own < 2 * other)
            return $"the rules' error is {Words.Percent(Math.Round((own / other) - 1, 2))} higher";
        return other > 0 ? $"the rules' error is {Words.Number(own / other, 2)} times as high" : "the rules are worse";
    }
}
