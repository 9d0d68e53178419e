namespace EvoExperts.Data;

/// <summary>Finds the few columns that matter among very many, where a network that reads all learns only noise.</summary>
internal static class Screening
{
    // A table is wide with more columns than this, if it has fewer rows than so many for each.
    private const int MostColumnsOfANarrowTable = 50;
    private const int RowsPerColumnThatSuffice = 10;

    private const int MostRows = 2000;
    private const int MostTelling = 30;

    // The best of p columns of noise explains about 2 ln p units of it. This much more is seldom chance.
    private const double Margin = 4;

    private const double Negligible = 1e-9;

    /// <summary>
    /// By forward selection on each number and its square. Categories count among them untested. There are none if the
    /// table is not wide, or if no number beats chance.
    /// </summary>
    public static int[] ScreenedColumns(Schema schema, RawTable table, int[] rows)
    {
        int[] numbers = NumberColumns(schema);
        if (!schema.Rules.ExpectsHugeFiles || !IsWide(numbers, rows))
            return [];

        int[] telling = Select(numbers, table, Sample(rows), TargetsOf(schema, table, Sample(rows)));
        return telling.Length == 0 ? [] : [.. telling, .. Enumerable.Range(0, schema.Inputs.Length).Except(numbers)];
    }

    /// <summary>The columns of numbers beyond the strongest so many, or beyond those that so few rows can support.</summary>
    public static IEnumerable<int> Weakest(Schema schema, RawTable table, int[] rows, int most)
    {
        int[] numbers = NumberColumns(schema);
        if (IsWide(numbers, rows))
            most = Math.Clamp(rows.Length / RowsPerColumnThatSuffice, 1, most);
        if (numbers.Length <= most)
            return [];

        int[] sample = Sample(rows);
        double[][] targets = TargetsOf(schema, table, sample);
        double StrengthOf(int column) => Shapes(table.Inputs[column], sample).Max(shape => Gain(shape, targets));
        return numbers.OrderByDescending(StrengthOf).Skip(most);
    }

    private static bool IsWide(int[] numbers, int[] rows) =>
        numbers.Length > MostColumnsOfANarrowTable && rows.Length < RowsPerColumnThatSuffice * numbers.Length;

    private static int[] NumberColumns(Schema schema) =>
        [.. Enumerable.Range(0, schema.Inputs.Length).Where(column => schema.Inputs[column].Kind == FieldKind.Number)];

    private static int[] Sample(int[] rows) => [.. rows.Thinned(MostRows)];

    private static int[] Select(int[] columns, RawTable table, int[] rows, double[][] residuals)
    {
        (int Column, double[] Shape)[] candidates =
        [
            .. columns.SelectMany(column => Shapes(table.Inputs[column], rows).Select(shape => (column, shape))),
        ];
        double byChance = (2 * PortableMath.Log(candidates.Length)) + Margin;
        List<int> chosen = [];
        while (chosen.Count < MostTelling)
        {
            (int column, double[] best) = candidates.MaxBy(candidate => Gain(candidate.Shape, residuals));
            double gain = Gain(best, residuals);
            double left = Math.Max(0, residuals.Sum(residual => Dot(residual, residual)) - gain);
            if (gain <= Negligible || gain * (rows.Length - chosen.Count) <= byChance * left)
                break;

            chosen.Add(column);
            double[] direction = [.. best];
            foreach (double[] vector in residuals.Concat(candidates.Select(candidate => candidate.Shape)))
                TakeOut(direction, vector);
        }

        return [.. chosen.Distinct()];
    }

    /// <summary>A number; or for each class, whether a row is of it.</summary>
    private static double[][] TargetsOf(Schema schema, RawTable table, int[] rows)
    {
        IEnumerable<double[]> Parts(Field target, double[] values)
        {
            double[] picked = values.At(rows);
            double[] IsOf(int level) => Array.ConvertAll(picked, value => value == level ? 1.0 : 0);
            return schema.Classifies ? Enumerable.Range(0, target.Width).Select(IsOf) : [picked];
        }

        return [.. schema.Targets.Zip(table.Targets, Parts).SelectMany(parts => parts).Select(Standardised)];
    }

    private static double[][] Shapes(double[] values, int[] rows)
    {
        double[] line = Standardised(values.At(rows));
        return [line, Standardised(Array.ConvertAll(line, value => value * value))];
    }

    // Clipped, so that one row cannot carry a column. A missing value counts as the mean.
    private static double[] Standardised(double[] values)
    {
        const double Clip = 3;
        Moments moments = Moments.Of(values);
        double Scaled(double value) => double.IsFinite(value) ? Math.Clamp(moments.Standardise(value), -Clip, Clip) : 0;

        double[] scaled = Array.ConvertAll(values, Scaled);
        double mean = scaled.Average();
        return Array.ConvertAll(scaled, value => value - mean);
    }

    /// <summary>By how much a fit to the shape lowers the targets' sum of squares.</summary>
    private static double Gain(double[] shape, double[][] targets)
    {
        double length = Dot(shape, shape);
        return length <= Negligible
            ? 0
            : targets.Select(target => Dot(shape, target)).Sum(product => product * product) / length;
    }

    private static void TakeOut(double[] direction, double[] vector)
    {
        double share = Dot(direction, vector) / Dot(direction, direction);
        for (int at = 0; at < vector.Length; at++)
            vector[at] -= share * direction[at];
    }

    private static double Dot(double[] first, double[] second)
    {
        double sum = 0;
        for (int at = 0; at < first.Length; at++)
            sum += first[at] * second[at];
        return sum;
    }
}
