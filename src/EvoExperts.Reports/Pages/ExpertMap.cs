using EvoExperts.Data;
using EvoExperts.Readable;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>Some rows on the two axes that best show which expert takes them.</summary>
internal sealed class ExpertMap(RuleProblem problem, ReadableModel model)
{
    private const int MostRows = 1500;

    // Rows with one level are spread over a band of this width, so that they do not hide each other.
    private const double BandOfALevel = 0.7;

    private readonly int[] rows = ScoredRows.Spread(0, problem.Scored.Rows.Length, MostRows);
    private readonly SeededRandom random = new(0);

    public JObject Data()
    {
        int[] gated = [.. model.GateInputs.Select(ColumnOf).Distinct()];
        JObject map =
            model.Turns is not null ? OverTime()
            : model.FirstGate is ScoreGate { Scores.Length: > 2 } gate && gated.Length > 2 ? ByScores(gate)
            : ByColumns(gated);
        map["takers"] = new JArray(rows.Select(row => model.ExpertOfRow[row]));
        return map;
    }

    private int ColumnOf(int input) => problem.Encoder.Features[input].Column;

    private JObject OverTime()
    {
        RawTable table = problem.Scored.Raw;
        int rowsBefore = ((BentRuleProblem)problem).Source.Scored.Rows[^1] + 1 - table.Rows;
        return new JObject
        {
            ["across"] = new JObject
            {
                ["name"] = "row",
                ["values"] = new JArray(rows.Select(row => rowsBefore + row + 1)),
            },
            ["up"] = new JObject
            {
                ["name"] = "expert in charge",
                ["values"] = new JArray(rows.Select(row => model.ExpertOfRow[row])),
                ["levels"] = new JArray(model.Experts.Select(expert => expert.Name)),
            },
            ["note"] = "Who was in charge over time, as the targets of the training rows tell.",
        };
    }

    private JObject ByColumns(int[] gated)
    {
        Field[] fields = RowEncoder.RawFields(problem.Encoder.Schema, problem.Encoder.Lags);
        RawTable table = problem.Scored.Raw;
        JObject Input(int column) => Axis(fields[column], table.Inputs[column]);

        int across = gated.Length > 0 ? gated[0] : ColumnOf(model.StrongestInput);
        string others =
            gated.Length > 2 ? $" The gates also read {Words.Count(gated.Length - 2, "other column")}." : "";
        return new JObject
        {
            ["across"] = Input(across),
            ["up"] = gated.Length > 1 ? Input(gated[1]) : Axis(problem.Encoder.Schema.Targets[^1], table.Targets[^1]),
            ["note"] = $"Each dot is a training row, in the colour of its expert.{others}",
        };
    }

    /// <summary>No two columns would show such a gate, so each of its scores pulls a row its own way.</summary>
    private JObject ByScores(ScoreGate gate)
    {
        double Angle(int branch) => Math.Tau * branch / gate.Scores.Length;
        JObject Pull(Func<double, double> along)
        {
            double Position(int row) =>
                gate.Scores.Select((score, branch) => score.At(problem.Data[row]) * along(Angle(branch))).Sum();
            return new JObject { ["name"] = "", ["values"] = new JArray(rows.Select(row => (float)Position(row))) };
        }

        return new JObject
        {
            ["across"] = Pull(Math.Cos),
            ["up"] = Pull(Math.Sin),
            ["note"] =
                "Each dot is a training row, in the colour of its expert. Each score pulls it in a direction of its own.",
        };
    }

    private JObject Axis(Field field, double[] values)
    {
        double? Position(int row)
        {
            if (!double.IsFinite(values[row]))
                return null;
            return field.Kind switch
            {
                FieldKind.Category => Math.Round(values[row] + (BandOfALevel * (random.NextDouble() - 0.5)), 2),
                FieldKind.Date => values[row] * TimeSpan.MillisecondsPerDay,
                _ => values[row],
            };
        }

        return new JObject
        {
            ["name"] = field.Name,
            ["values"] = new JArray(rows.Select(Position)),
            ["levels"] = field.Kind == FieldKind.Category ? new JArray(ShortNames.OfLevels(field.Levels)) : null,
            ["isDate"] = field.Kind == FieldKind.Date,
        };
    }
}
