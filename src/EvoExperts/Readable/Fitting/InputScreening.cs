namespace EvoExperts.Readable;

/// <summary>Finds the inputs that an expert's residuals follow most closely, among those that it does not read.</summary>
internal sealed class InputScreening(EncodedRows data, Leaf leaf, int[] allRows)
{
    private const int MostScreened = 48;
    private const int Offered = 8;

    private readonly int[] rows = RuleEditor.FewOf(allRows);

    private double[] Residuals => field ??= data.Residuals(leaf, rows);

    public int[] Promising(int output, SeededRandom random)
    {
        int[] unused = [.. Enumerable.Range(0, data.InputCount).Except(leaf.Formulas[output].AllInputs)];
        return unused.Length <= Offered
            ? unused
            :
            [
                .. random
                    .Sample(unused, MostScreened)
                    .OrderByDescending(input => Agreement(input, output))
                    .Take(Offered),
            ];
    }

    private double Agreement(int input, int output)
    {
        double[] residuals = Residuals;
        double sum = 0;
        double squares = 0;
        double products = 0;
        double residualSum = 0;
        for (int at = 0; at < rows.Length; at++)
        {
            double value = data.Input(rows[at], input);
            double residual = residuals[(at * data.OutputCount) + output];
            sum += value;
            squares += value * value;
            products += value * residual;
            residualSum += residual;
        }

        double covariance = products - (sum * residualSum / rows.Length);
        return covariance * covariance / (squares - (sum * sum / rows.Length) + 1);
    }
}
