using EvoExperts.Data;
using EvoExperts.Readable;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A readable model's rules: a line for each where they fit, and otherwise a paragraph.</summary>
internal static class RulesView
{
    private const int WidestLine = 120;

    public static void Print(Printout text, RuleText model, double[]? shares, string cases)
    {
        string[][] lines = [.. model.Experts.Select((rule, at) => Cells(model, rule, shares?[at], cases))];
        int width = Enumerable.Range(0, lines[0].Length).Sum(column => lines.Max(line => line[column].Length + 2));
        if (width <= WidestLine)
            text.Table(lines);
        else
            PrintParagraphs(text, model, lines);

        if (model.Scores.Count == 0)
            return;

        text.Line();
        text.Table(model.Scores.Select(score => new[] { score }));
    }

    public static JObject Json(RuleText model, double[]? shares)
    {
        JObject Expert(Rule rule, int at)
        {
            var json = new JObject
            {
                ["name"] = rule.Name,
                ["share"] = shares?[at],
                ["when"] = rule.When,
                ["formula"] = rule.Formula,
            };
            if (model.Turns is not { } turns)
                return json;

            json["stay"] = turns.StayOf(at);
            json["next"] = new JObject(
                turns.After(at).Select(next => new JProperty(model.Experts[next.Branch].Name, next.Share))
            );
            return json;
        }

        var standIns = new JObject();
        foreach ((Field field, double value) in model.StandIns)
            standIns[field.Name] = value;

        return new JObject
        {
            ["experts"] = new JArray(model.Experts.Select(Expert)),
            ["scores"] = new JArray(model.Scores),
            ["missing"] = standIns,
            ["numbers"] = model.Numbers,
        };
    }

    private static string[] Cells(RuleText model, Rule rule, double? share, string cases)
    {
        string when = rule.When == Wording.Always || model.Turns is not null ? rule.When : $"when {rule.When}";
        return [rule.Name, share is { } known ? $"{Percent(known), 4} of {cases}" : "", when, rule.Formula];
    }

    private static string Percent(double share) =>
        Words.Percent(share < 0.01 ? share : Math.Round(100 * share, MidpointRounding.AwayFromZero) / 100);

    private static void PrintParagraphs(Printout text, RuleText model, string[][] lines)
    {
        List<string[]> rows = [];
        foreach ((Rule rule, string[] cells) in model.Experts.Zip(lines))
        {
            rows.Add(cells[..^1]);
            rows.AddRange(
                rule.Equations.SelectMany(equation => equation.Split('\n')).Select(line => new[] { "", "", line })
            );
        }

        text.Table(rows);
    }
}
