using System.Globalization;
using EvoExperts.Readable;

namespace EvoExperts.Tests;

/// <summary>The text of a readable model says exactly what the model does.</summary>
public class PrintedRulesTests
{
    private static readonly string[] Columns = ["year", "size (m²)", "in", "sown", Hostile.Markup, Hostile.Formula];
    private static readonly string[] Levels = ["clay", "a, b} and c", Hostile.Formula, "2 = 1", Hostile.Markup];

    [Fact]
    public void Rules_EvaluatedFromTheirText_GiveWhatTheModelPredicts()
    {
        HashSet<Type> gates = [];
        HashSet<(int Factors, Shape First)> shapes = [];
        Property.HoldsForSeeds(30, random =>
        {
            int classes = random.Pick([0, 0, 2, 3]);
            Problem source = Tables.Problem(Csv(DrawRows(random, 300, classes)));
            var problem = new BentRuleProblem(source, ReadableEncoding.For(source));
            Node rules = DrawRules(random, problem, problem.SearchRows, depth: 3);
            gates.UnionWith(rules.Gates.Select(gate => gate.GetType()));

            var readable = ReadableModel.Of(
                problem,
                Pruning.WithoutIdleBranches(problem.Data, rules, problem.SearchRows, 15),
                new BentFitter(new Ridge(problem.Data, 0.1), problem.GridOf, price: 0.02, random).Adapt
            );
            IEnumerable<Bend> bends = readable
                .Leaves.SelectMany(leaf => leaf.Formulas)
                .SelectMany(formula => formula.Bends);
            shapes.UnionWith(bends.Select(bend => (bend.Basis.Factors.Length, bend.Basis.First.Shape)));
            Model model = ModelJson.Read(JsonField.Parse(ModelJson.Write(readable.Build()).ToString()));
            JObject printed = RulesView.Json(readable, shares: null);
            AssertSame(printed, model, DrawRows(random, 200, classes, isNew: true));

            JObject ofTheFile = RulesView.Json(ModelReader.Read(model), shares: null);
            JObject ofTheRun = RulesView.Json(
                new RuleText(problem.Encoder, Stored(readable.Raw, problem.InputCount)),
                shares: null
            );
            Assert.Equal($"{printed}", $"{ofTheRun}");
            Assert.All(["experts", "scores", "numbers"], key => Assert.Equal($"{printed[key]}", $"{ofTheFile[key]}"));
        });
        Assert.Equal(3, gates.Count);
        Assert.Equal([1, 2, 3], shapes.Select(shape => shape.Factors).Distinct().Order());
        Assert.Equal(Enum.GetValues<Shape>(), shapes.Select(shape => shape.First).Distinct().Order());
    }

    [Theory]
    [InlineData(1234.5678, 0.03, "1234.57")]
    [InlineData(1234.5678, 250, "1200")]
    [InlineData(0.000012345, 0.000001, "0.000012")]
    [InlineData(-0.004, 0.1, "0")]
    public void Digits_Rounded_KeepNoNeedlessOnes(double value, double step, string expected) =>
        Assert.Equal(expected, Digits.Text(Digits.Round(value, step)));

    private static Node Stored(Node rules, int inputs) =>
        RulesJson.ReadAll(JsonField.Parse($"{{\"nodes\": {RulesJson.WriteAll(rules)}}}")["nodes"], inputs);

    private static void AssertSame(JObject printed, Model model, string[][] rows)
    {
        Schema schema = model.Encoder.Schema;
        RawTable table = RawTable.Read(schema, Tables.Read(Csv(rows)), withTargets: false);
        foreach ((int at, double[] predicted) in model.PredictRows(table, Feedback.None).Index())
        {
            (string name, double[] values) = new PrintedRules(printed, Columns.Zip(rows[at]).ToDictionary()).Evaluate();
            double[] expected = schema.Classifies
                ? [.. values.Select(score => 1 / values.Sum(other => Math.Exp(other - score)))]
                : values;

            Assert.Equal(name, model.LastExpert);
            Assert.Equal(expected, predicted, (left, right) =>
                Math.Abs(left - right) <= 1e-5 * Math.Max(10, Math.Abs(left))
            );
        }
    }

    // Whole numbers and whole days often lie exactly on a threshold. New rows also have wild values and unknown levels.
    private static string[][] DrawRows(SeededRandom random, int count, int classes, bool isNew = false)
    {
        string Text(double value) => value.ToString("0.###", CultureInfo.InvariantCulture);
        string OrMissing(string cell) => random.Chance(0.08) ? "" : cell;
        string[] Row()
        {
            int year = random.Between(1990, 2020);
            double size = 80 + (30 * random.NextNormal()) + (isNew && random.Chance(0.05) ? 900 : 0);
            int rooms = random.Between(-3, 4);
            int day = random.Next(400);
            int level = random.Next(Levels.Length);
            double y =
                (0.3 * (year - 2005))
                + (0.05 * size * (level - 2))
                + (rooms * rooms)
                + (0.01 * day)
                + random.NextNormal();
            return
            [
                isNew ? OrMissing($"{year}") : $"{year}",
                OrMissing(Text(size)),
                Text(rooms),
                new DateOnly(2021, 1, 1).AddDays(day).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
                OrMissing(isNew && random.Chance(0.05) ? "unheard of" : Levels[level]),
                classes == 0 ? Text(y) : Levels[Math.Clamp((int)(y / 6), 0, classes - 1)],
            ];
        }

        return [.. Enumerable.Range(0, count).Select(_ => Row())];
    }

    private static string Csv(string[][] rows)
    {
        string Cell(string text) => text == "" ? "" : $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        return string.Concat(rows.Prepend(Columns).Select(row => string.Join(',', row.Select(Cell)) + "\n"));
    }

    private static Node DrawRules(SeededRandom random, RuleProblem problem, int[] rows, int depth)
    {
        EncodedRows data = problem.Data;
        int[] inputs = [.. Enumerable.Range(0, data.InputCount)];
        Formula Draw(IEnumerable<int> among) =>
            new(
                0.3 * random.NextNormal(),
                [
                    .. random
                        .Sample(among, random.Between(2, 3))
                        .Order()
                        .Select(input => new EvoExperts.Readable.Term(input, random.NextNormal())),
                ]
            );

        if (depth == 0 || random.Chance(0.1))
            return new Leaf([.. Enumerable.Range(0, data.OutputCount).Select(_ => Draw(inputs))]);

        int input = random.Pick(inputs);
        IEnumerable<int> alike = inputs.Where(other =>
            (data.Features[other].Column, data.Features[other].Kind)
            == (data.Features[input].Column, data.Features[input].Kind)
        );
        int members = random.Chance(0.3) ? random.Between(2, 4) : 0;
        Gate gate = members switch
        {
            > 0 => new ScoreGate([.. Enumerable.Range(0, members).Select(_ => Draw(inputs.Where(data.IsNumber)))]),
            _ when data.IsNumber(input) => new ThresholdGate(input, data.Input(random.Pick(rows), input)),
            _ => new LevelGate([.. random.Sample(alike, random.Between(1, 3)).Order()]),
        };
        return new Fork(
            gate,
            [.. Enumerable.Range(0, Math.Max(2, members)).Select(_ => DrawRules(random, problem, rows, depth - 1))]
        );
    }
}
