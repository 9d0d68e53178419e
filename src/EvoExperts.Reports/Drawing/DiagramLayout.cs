using EvoExperts.Genomes;

namespace EvoExperts.Reports;

/// <summary>
/// Places a diagram's shapes in one column for each level. The links from one shape share their waypoints, which keeps
/// a dense shortcut to a few lines, and the parts of a group or an expert stay side by side.
/// </summary>
internal sealed class DiagramLayout
{
    public const double LineHeight = 15;
    private readonly Diagram diagram;
    private readonly Dictionary<(Shape From, LinkLabel Label, int Column), Shape> waypoints = [];

    public DiagramLayout(Diagram diagram)
    {
        this.diagram = diagram;
        Segments = [.. diagram.Bundles.SelectMany(Route).GroupBy(part => (part.From, part.To, part.Label)).Select(same => same.MaxBy(part => part.Count)! with { IsNew = same.All(part => part.IsNew) })];
        List<Shape>[] columns = [.. diagram.Shapes.Concat(waypoints.Values).GroupBy(shape => shape.Column).OrderBy(column => column.Key).Select(column => column.ToList())];
        Bundle[] forward = [.. Segments.Where(segment => segment.Label != LinkLabel.Competitive)];
        ILookup<Shape, Shape> before = forward.ToLookup(segment => segment.To, segment => segment.From), after = forward.ToLookup(segment => segment.From, segment => segment.To);
        Array.ForEach(columns, Stack);
        for (int sweep = 0; sweep < 3; sweep++)
        {
            foreach (List<Shape> column in sweep == 1 ? columns[1..].Reverse() : columns[1..])
                Sort(column, sweep == 1 ? after : before);
        }

        Height = columns.Max(column => column[^1].Y + (HeightOf(column[^1]) / 2)) * 2;
        Columns = columns.Max(column => column[0].Column) + 1;
    }

    /// <summary>The bundles, cut so that each spans one column.</summary>
    public List<Bundle> Segments { get; }

    /// <summary>The shapes are centred on 0.</summary>
    public double Height { get; }

    public int Columns { get; }

    public double HeightOf(Shape shape) => shape.Neurons.Length == 0 ? 0 : diagram.IsFolded ? 14 + (LineHeight * shape.Lines.Length) : 20;

    private static object Cluster(Shape shape) => shape.Group ?? (shape.Expert >= 0 ? shape.Expert : (object)shape);

    private IEnumerable<Bundle> Route(Bundle bundle)
    {
        Shape from = bundle.From;
        for (int column = bundle.From.Column + 1; column < bundle.To.Column; column++)
        {
            if (!waypoints.TryGetValue((bundle.From, bundle.Label, column), out Shape? waypoint))
                waypoints[(bundle.From, bundle.Label, column)] = waypoint = new Shape(column, []) { Y = bundle.From.Y };
            yield return bundle with { From = from, To = waypoint };
            from = waypoint;
        }

        yield return bundle with { From = from };
    }

    private void Sort(List<Shape> column, ILookup<Shape, Shape> neighbours)
    {
        double Pull(Shape shape) => neighbours[shape].Select(other => other.Y).DefaultIfEmpty(shape.Y).Average();
        bool IsOutput(Shape shape) => shape.Neurons.Length > 0 && diagram.RoleOf(shape) == NeuronRole.Output;
        if (column.TrueForAll(IsOutput))
            return;
        Shape[] sorted = [.. column.GroupBy(Cluster).OrderBy(cluster => Math.Round(cluster.Average(Pull))).ThenBy(cluster => cluster.First().Expert)
            .SelectMany(cluster => cluster.Key is Group ? cluster : cluster.OrderBy(Pull).AsEnumerable())];
        column.Clear();
        column.AddRange(sorted);
        Stack(column);
    }

    private void Stack(List<Shape> column)
    {
        double y = 0;
        foreach ((int at, Shape shape) in column.Index())
        {
            Shape? above = at > 0 ? column[at - 1] : null;
            y += above is null ? 0 : !diagram.IsFolded && shape.Group != above.Group ? 36 : shape.Neurons.Length + above.Neurons.Length == 0 ? 8 : diagram.IsFolded ? 18 : 10;
            shape.Y = y + (HeightOf(shape) / 2);
            y += HeightOf(shape);
        }

        column.ForEach(shape => shape.Y -= y / 2);
    }
}
