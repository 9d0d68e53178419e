using EvoExperts.Data;

namespace EvoExperts.Readable;

/// <summary>The sentences that say how rules are read.</summary>
internal static class Legend
{
    public static IEnumerable<string> Of(RuleText model, RowEncoder encoder) =>
        encoder.Schema.IsPolicy ? OfAPolicy(model, encoder.Schema) : OfRows(model, encoder);

    private static IEnumerable<string> OfAPolicy(RuleText model, Schema schema)
    {
        if (schema.ChoosesActions && !model.Leaves.All(leaf => Choices.IsFixed(leaf, schema)))
            yield return "The choice with the highest score is taken.";

        foreach (var alike in schema.Targets.GroupBy(Treatment).Where(actions => actions.Key.Length > 0))
        {
            string names = Words.List(alike.Select(action => Wording.Name(action.Name)));
            yield return $"{names} {(alike.Count() == 1 ? "is" : "are")} then {alike.Key}.";
        }
    }

    private static string Treatment(Field action)
    {
        string? holding = action.Seen switch
        {
            { IsBounded: true } both => $"held between {Digits.Text(both.Low)} and {Digits.Text(both.High)}",
            { Low: > -Extent.Endless and var low } => $"raised to at least {Digits.Text(low)}",
            { High: < Extent.Endless and var high } => $"lowered to at most {Digits.Text(high)}",
            _ => null,
        };
        string? rounding = action.Form == NumberForm.Whole ? "rounded to a whole number" : null;
        return string.Join(" and ", new[] { holding, rounding }.OfType<string>());
    }

    private static IEnumerable<string> OfRows(RuleText model, RowEncoder encoder)
    {
        if (model.Turns is not null)
            yield return "No input tells which expert is in charge: it is the one that has just done best. A prediction is the mean of the experts, each by its chance to be in charge.";
        if (encoder.Schema.Classifies)
        {
            Field[] targets = encoder.Schema.Targets;
            bool isEachOnItsOwn = targets.Length > 1 && targets.Any(target => target.Width > 1);
            string link = isEachOnItsOwn ? "1 / (1 + exp(-score)), or among two classes as exp(score)" : "exp(score)";
            yield return $"The class with the highest score is predicted; probabilities go as {link}.";
        }

        IEnumerable<string> lines = model
            .Experts.SelectMany(rule => rule.Equations.Append(rule.When))
            .Concat(model.Scores);
        IEnumerable<Bend> bends = model.Leaves.SelectMany(leaf => leaf.Formulas).SelectMany(formula => formula.Bends);
        if (bends.SelectMany(bend => bend.Basis.Factors).Any(factor => factor.IsHinge))
            yield return "max(0, ...) is 0 where what follows is negative, so each such term bends a line at one point.";

        if (lines.Any(line => line.Contains(" [", StringComparison.Ordinal)))
            yield return "[...] is 1 where it is true, and 0 elsewhere.";
        foreach ((Field target, double floor) in encoder.Schema.Targets.Zip(encoder.Floors))
        {
            if (double.IsFinite(floor))
                yield return $"{Wording.Name(target.Name)} is then raised to at least {Digits.Text(floor)}.";
        }

        if (model.StandIns.Any(standIn => standIn.Field.Kind == FieldKind.Date))
            yield return "days(...) counts days since 1970.";

        HashSet<string> withGaps =
        [
            .. encoder.Features.Where(input => input.Kind == FeatureKind.Missing).Select(input => input.Name),
        ];
        foreach ((Field field, double value) in model.StandIns)
        {
            if (field.Seen?.HasGaps == true || withGaps.Contains(ReadableEncoding.Missing(field.Name, 0).Name))
                yield return $"A missing {Wording.Name(field.Name)} counts as {Digits.Text(value)}.";
        }
    }
}
