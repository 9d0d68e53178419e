namespace EvoExperts.Readable;

/// <summary>
/// Grafts the other parent's experts, with their gates, on the rows where they do better. Parts are aligned by the rows
/// that they take, so like splits match however each parent came by them.
/// </summary>
internal static class ExpertCrossover
{
    private const int PlacesCompared = 3;

    public static Node? Cross(RuleEditor editor, Node donor)
    {
        // At the root the child would just be the donor.
        List<Place> places = editor.Random.Sample(editor.Places.Skip(1), PlacesCompared);
        if (places.Count == 0)
            return null;

        Place place = places.MaxBy(place => Advantage(editor.Data, donor, place));

        // A branch of the donor that only grazes the place would become a sliver.
        int leastRows = Math.Max(
            editor.LeastRows,
            (int)(place.Rows.Length * editor.Random.LogUniform(least: 0.03, most: 0.3))
        );
        Node graft = Pruning.WithoutIdleBranches(editor.Data, donor, place.Rows, leastRows);
        return ExpertMutations.Install(editor, place, graft);
    }

    private static double Advantage(EncodedRows data, Node donor, Place place)
    {
        int[] rows = RuleEditor.FewOf(place.Rows);
        double perRow = data.Losses(place.Node, rows).Average() - data.Losses(donor, rows).Average();
        return perRow * place.Rows.Length;
    }
}
