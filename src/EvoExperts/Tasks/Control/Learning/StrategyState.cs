namespace EvoExperts.Tasks;

/// <summary>What an <see cref="EvolutionStrategy"/> has learned of where to sample.</summary>
/// <param name="Columns">Of the matrix that turns normal draws into steps, or its diagonal alone.</param>
/// <param name="Path">Of its recent draws.</param>
/// <param name="Stride">Multiplies all steps.</param>
internal sealed record StrategyState(double[][] Columns, double[] Path, double Stride)
{
    /// <summary>For more weights. Old ones are sampled as before, and each copy or new one on its own.</summary>
    /// <param name="sources">For each weight, the old one that it is or copies; negative for none.</param>
    public StrategyState Grown(int[] sources)
    {
        double[] spreads =
        [
            .. Path.Select((_, weight) => Math.Sqrt(Columns.Sum(column => column[weight] * column[weight]))),
        ];
        double usual = Math.Sqrt(spreads.Average(spread => spread * spread));
        double[] diagonal = Array.ConvertAll(sources, source => source < 0 ? usual : spreads[source]);
        bool[] isOld = [.. sources.Select((source, weight) => source >= 0 && Array.IndexOf(sources, source) == weight)];
        double[] path = [.. sources.Select((source, weight) => isOld[weight] ? Path[source] : 0)];
        if (sources.Length > EvolutionStrategy.MostWeightsOfAFullMatrix)
            return new StrategyState([diagonal], path, Stride);

        double CellAt(int column, int weight) =>
            isOld[column] && isOld[weight] ? Columns[sources[column]][sources[weight]]
            : column == weight ? diagonal[weight]
            : 0;
        double[] ColumnAt(int column) => [.. sources.Select((_, weight) => CellAt(column, weight))];
        return new StrategyState([.. sources.Select((_, column) => ColumnAt(column))], path, Stride);
    }
}
