namespace EvoExperts.Readable;

/// <summary>Weighted least squares of one response on a choice among some inputs.</summary>
internal sealed class Regression
{
    private const int Bias = 0;

    // Keeps the bias of an expert without rows a number.
    private const double BiasRidge = 1e-6;

    private readonly int[] inputs;
    private readonly Products products;

    /// <param name="data">Holds the inputs.</param>
    /// <param name="rows">The rows to fit.</param>
    /// <param name="inputs">The inputs to choose among, in ascending order.</param>
    /// <param name="goal">What each of the rows should give, and how much it counts.</param>
    /// <param name="ridge">How strongly the weights of standardised inputs are pulled to 0.</param>
    public Regression(EncodedRows data, int[] rows, int[] inputs, Goal[] goal, double ridge)
    {
        this.inputs = inputs;
        products = new Products(inputs.Length + 2);
        double[] variables = products.NewRow();
        variables[Bias] = 1;
        for (int at = 0; at < rows.Length; at++)
        {
            ReadOnlySpan<float> row = data[rows[at]];
            for (int input = 0; input < inputs.Length; input++)
                variables[input + 1] = row[inputs[input]];
            variables[Response] = goal[at].Value;
            products.Add(variables, goal[at].Weight);
        }

        products[Bias, Bias] += ridge * BiasRidge;
        products.Sweep(Bias);

        foreach (int variable in Variables)
            products[variable, variable] += ridge * ScaleOf(data, inputs[variable - 1], rows);
    }

    public Formula Formula
    {
        get
        {
            var terms = Taken.Select(variable => new Term(inputs[variable - 1], products[variable, Response]));
            return new Formula(products[Bias, Response], [.. terms]);
        }
    }

    /// <summary>By how much the squares would rise without the least useful input; infinite if none is taken.</summary>
    public double LeastWorth => Taken.Select(Worth).DefaultIfEmpty(double.PositiveInfinity).Min();

    private int Response => inputs.Length + 1;

    private IEnumerable<int> Variables => Enumerable.Range(1, inputs.Length);

    private IEnumerable<int> Taken => Variables.Where(products.IsSwept);

    public void Take(IEnumerable<int> chosen)
    {
        foreach (int input in chosen)
            products.Sweep(Array.BinarySearch(inputs, input) + 1);
    }

    public void DropLeastUseful() => products.Sweep(Taken.MinBy(Worth));

    /// <summary>Drops and takes inputs one at a time, until just those are taken that are worth their penalty.</summary>
    public void Select(double penalty)
    {
        // Each turn lowers the penalised squares, so only rounding could make it go round in circles.
        for (int turn = 0; turn < 3 * inputs.Length; turn++)
        {
            if (LeastWorth < penalty)
            {
                DropLeastUseful();
                continue;
            }

            int[] wanted = [.. Variables.Where(variable => !products.IsSwept(variable) && Worth(variable) > penalty)];
            if (wanted.Length == 0)
                return;
            products.Sweep(wanted.MaxBy(Worth));
        }
    }

    /// <summary>
    /// Wild values squeeze a standardised column's other values together, and those then need a large weight. An input
    /// that only these rows hardly vary in must not get one, or the next row that differs would be far off.
    /// </summary>
    private static double ScaleOf(EncodedRows data, int input, int[] rows) =>
        data.IsNumber(input) ? Math.Max(data.UsualVariances[input], VarianceOf(data, input, rows)) : 1;

    private static double VarianceOf(EncodedRows data, int input, int[] rows)
    {
        double first = rows.Length > 0 ? data.Input(rows[0], input) : 0;
        double sum = 0;
        double squares = 0;
        foreach (int row in rows)
        {
            double distance = data.Input(row, input) - first;
            sum += distance;
            squares += distance * distance;
        }

        // An input that is constant here can say nothing, and gets the full pull.
        return squares > 0 ? (squares - (sum * sum / rows.Length)) / rows.Length : 1;
    }

    private double Worth(int variable) => products.Worth(variable, Response);
}
