namespace EvoExperts.Readable;

/// <summary>
/// Grafts the other parent's experts, with their gates, on the rows where they do better. Parts are aligned by the rows
/// that they take, so like splits match however each parent came by them.
/// </summary>
internal static class ExpertCrossover
{
    private const int PlacesCompared = 3;

    public static Node? Cross(Bench bench, Node donor)
    {
        // At the root the child would just be the donor.
        List<Place> places = bench.Random.Sample(bench.Places.Skip(1), PlacesCompared);
        if (places.Count == 0)
            return null;

        Place place = places.MaxBy(place => Advantage(bench.Sheet, donor, place));

        // A branch of the donor that only grazes the place would become a sliver.
        int leastRows = Math.Max(
            bench.LeastRows,
            (int)(place.Rows.Length * bench.Random.LogUniform(least: 0.03, most: 0.3))
        );
        Node graft = Pruning.WithoutIdleBranches(bench.Sheet, donor, place.Rows, leastRows);
        return ExpertMutations.Install(bench, place, graft);
    }

    private static double Advantage(Sheet sheet, Node donor, Place place)
    {
        int[] rows = Bench.FewOf(place.Rows);
        double perRow = sheet.Losses(place.Node, rows).Average() - sheet.Losses(donor, rows).Average();
        return perRow * place.Rows.Length;
    }
}
