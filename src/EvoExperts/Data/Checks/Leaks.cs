using MathNet.Numerics.Statistics;

namespace EvoExperts.Data;

/// <summary>
/// Finds the inputs that are a target in another form. One that merely predicts it well is what the user hopes for.
/// </summary>
internal static class Leaks
{
    private const int FewestRows = 30;
    private const int MostRows = 2000;

    private const double NearlyPerfect = 0.99999;

    // Ranks take time, so they are only compared where the values themselves go together.
    private const double WorthRanking = 0.4;

    // A copy may differ in a few rows that were corrected by hand.
    private const double ShareOfACopy = 0.95;

    // A class with fewer rows can have a value to itself by chance.
    private const int FewestRowsOfAClass = 5;

    public static IEnumerable<string> Notices(Schema schema, RawTable rows)
    {
        int[] sample = [.. Enumerable.Range(0, rows.Rows).ToArray().Thinned(MostRows)];
        if (sample.Length < FewestRows)
            yield break;

        foreach ((Field target, double[] truth) in schema.Targets.Zip(rows.Targets.Select(values => values.At(sample))))
        {
            bool GivesAway(Field input, double[] values) =>
                schema.Classifies ? Recodes(values, truth) : input.Kind != FieldKind.Category && Follows(values, truth);

            var leaks = schema.Inputs.Where(
                (input, at) => at != schema.Time?.Input && GivesAway(input, rows.Inputs[at].At(sample))
            );
            string[] names = [.. leaks.Select(input => Words.Quote(input.Name))];
            if (names.Length == 0)
                continue;

            string subject = names.Length > 1 ? $"Each of {Words.List(names)}" : names[0];
            yield return $"{subject} gives the target {Words.Quote(target.Name)} away. If it is not known when a "
                + "prediction is needed, the scores flatter; leave it out with --ignore.";
        }
    }

    /// <summary>Whether the input is the target, on whatever scale.</summary>
    private static bool Follows(double[] values, double[] truth)
    {
        double[] own = [.. values.Where(value => !double.IsNaN(value))];
        double[] wanted = [.. truth.Where((_, at) => !double.IsNaN(values[at]))];
        if (own.Length < Math.Max(FewestRows, values.Length / 2))
            return false;

        double correlation = Math.Abs(Correlation.Pearson(own, wanted));
        if (correlation >= WorthRanking && Math.Abs(Correlation.Spearman(own, wanted)) >= NearlyPerfect)
            return true;

        // Two columns that are mostly 0 are mostly equal too, so the other values must agree as well.
        double[] equal = [.. own.Where((value, at) => value == wanted[at])];
        return equal.Length >= ShareOfACopy * own.Length
            && equal.Distinct().Count() >= ShareOfACopy * wanted.Distinct().Count();
    }

    /// <summary>Whether each class but one has a single value, or a gap, that no other class has.</summary>
    private static bool Recodes(double[] values, double[] classes)
    {
        double[][] byClass =
        [
            .. values.Zip(classes).GroupBy(row => row.Second, row => row.First, (_, own) => own.ToArray()),
        ];
        bool HasItsOwnValue(double[] own) =>
            own.All(value => value.Equals(own[0])) && values.Count(value => value.Equals(own[0])) == own.Length;

        bool hasEnoughRows = byClass.Count(own => own.Length >= FewestRowsOfAClass) >= 2;
        return hasEnoughRows && byClass.Count(HasItsOwnValue) >= byClass.Length - 1;
    }
}
