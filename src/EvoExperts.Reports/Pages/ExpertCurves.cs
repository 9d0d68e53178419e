using EvoExperts.Data;
using EvoExperts.Readable;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>
/// For each column, what each expert predicts along it, over the values that its own rows have. Products are averaged over
/// those rows, as in a partial dependence plot.
/// </summary>
internal sealed class ExpertCurves(RuleProblem problem, ReadableModel model)
{
    private const int MostCharts = 36;
    private const int RowsAveraged = 200;

    private readonly int[][] rowsOf =
    [
        .. model.Experts.Select(
            (_, expert) => problem.Scored.Rows.Where(row => model.ExpertOfRow[row] == expert).ToArray()
        ),
    ];

    private Units Units => model.Units;

    public JArray Data()
    {
        var charts =
            from output in Enumerable.Range(0, problem.OutputCount)
            from input in model.Leaves.SelectMany(leaf => leaf.Formulas[output].AllInputs).Distinct().Order()
            where problem.Data.IsNumber(input)
            select Chart(input, output);
        return new JArray(charts.Take(MostCharts));
    }

    private JObject Chart(int input, int output)
    {
        Schema schema = problem.Encoder.Schema;
        IEnumerable<int> withRows = Enumerable.Range(0, rowsOf.Length).Where(expert => rowsOf[expert].Length > 0);
        return new JObject
        {
            ["column"] = Units.FieldOf(input).Name,
            ["isDate"] = Units.FieldOf(input).Kind == FieldKind.Date,
            ["output"] = schema.Classifies ? $"score of {schema.OutputNames[output]}" : schema.OutputNames[output],
            ["lines"] = new JArray(withRows.Select(expert => Line(expert, input, output))),
        };
    }

    private JObject Line(int expert, int input, int output)
    {
        Moments unit = Units.OfOutput(output);
        Formula formula = Units.Standardised(model.Leaves[expert].Formulas[output], unit);
        double low = rowsOf[expert].Min(row => problem.Data.Input(row, input));
        double high = rowsOf[expert].Max(row => problem.Data.Input(row, input));
        IEnumerable<Factor> hinges = formula
            .Bends.SelectMany(bend => bend.Basis.Factors)
            .Where(factor => factor.Input == input && factor.IsHinge);
        double[] corners =
        [
            .. hinges.Select(hinge => Math.Clamp(hinge.Knot, low, high)).Append(low).Append(high).Distinct().Order(),
        ];
        float[][] rows =
        [
            .. ScoredRows.SpreadOver(rowsOf[expert], RowsAveraged).Select(row => problem.Data[row].ToArray()),
        ];

        double MeanAt(double value)
        {
            Array.ForEach(rows, row => row[input] = (float)value);
            return unit.Mean + (unit.Spread * rows.Average(row => formula.At(row)));
        }

        double perUnit = Units.FieldOf(input).Kind == FieldKind.Date ? TimeSpan.MillisecondsPerDay : 1;
        return new JObject
        {
            ["expert"] = expert,
            ["x"] = new JArray(corners.Select(corner => Units.Raw(input, corner) * perUnit)),
            ["y"] = new JArray(corners.Select(MeanAt)),
        };
    }
}
