using EvoExperts.Genomes;

namespace EvoExperts.Reports;

/// <summary>
/// Places a diagram's shapes in one column for each level. The links from one shape share their waypoints, which keeps
/// a dense shortcut to a few lines, and the parts of a group or an expert stay side by side.
/// </summary>
internal sealed class DiagramLayout
{
    public const double LineHeight = 15;

    /// <summary>Above a shape whose links are delayed.</summary>
    public const double RoomForALoop = 14;

    private const double CircleHeight = 20;
    private const double BoxPadding = 14;

    // Leaves room for a group's frame and the caption above it.
    private const double GapAroundGroups = 36;
    private const double GapBetweenWaypoints = 8;
    private const double GapBetweenBoxes = 18;
    private const double GapBetweenCircles = 10;

    private readonly Diagram diagram;
    private readonly Dictionary<(Shape From, LinkLabel Label, bool IsDelayed, int Column), Shape> waypoints = [];

    public DiagramLayout(Diagram diagram)
    {
        this.diagram = diagram;

        // Routing is what makes the waypoints, so it comes before the columns.
        Bundle[] parts = [.. diagram.Bundles.SelectMany(Route)];
        Segments = [.. parts.GroupBy(part => (part.From, part.To, part.Label, part.IsDelayed)).Select(Merge)];

        List<Shape>[] columns = GatherColumns();
        foreach (List<Shape> column in columns)
            Stack(column);
        Untangle(columns);

        double bottom = columns.Max(column => column[^1].Y + (HeightOf(column[^1]) / 2));
        Height = bottom * 2;
        Columns = columns.Max(column => column[0].Column) + 1;
    }

    /// <summary>The bundles, cut so that each spans one column.</summary>
    public List<Bundle> Segments { get; }

    /// <summary>The shapes are centred on 0.</summary>
    public double Height { get; }

    public int Columns { get; }

    public double HeightOf(Shape shape)
    {
        if (shape.IsWaypoint)
            return 0;

        return diagram.IsFolded ? BoxPadding + (LineHeight * shape.Lines.Length) : CircleHeight;
    }

    /// <summary>A key that is equal for the shapes that must stay side by side.</summary>
    private static object Cluster(Shape shape)
    {
        if (shape.Group is not null)
            return shape.Group;

        return shape.Expert >= 0 ? shape.Expert : shape;
    }

    private static Bundle Merge(IEnumerable<Bundle> overlapping)
    {
        Bundle thickest = overlapping.MaxBy(part => part.Count)!;
        return thickest with { IsNew = overlapping.All(part => part.IsNew) };
    }

    private bool IsOutput(Shape shape) => !shape.IsWaypoint && diagram.RoleOf(shape) == NeuronRole.Output;

    private IEnumerable<Bundle> Route(Bundle bundle)
    {
        Shape from = bundle.From;
        for (int column = bundle.From.Column + 1; column < bundle.To.Column; column++)
        {
            Shape waypoint = WaypointFor(bundle, column);
            yield return bundle with
            {
                From = from,
                To = waypoint,
            };
            from = waypoint;
        }

        yield return bundle with
        {
            From = from,
        };
    }

    private Shape WaypointFor(Bundle bundle, int column)
    {
        var key = (bundle.From, bundle.Label, bundle.IsDelayed, column);
        if (waypoints.TryGetValue(key, out Shape? known))
            return known;

        var waypoint = new Shape(column, []) { Y = bundle.From.Y };
        waypoints[key] = waypoint;
        return waypoint;
    }

    private List<Shape>[] GatherColumns()
    {
        IEnumerable<Shape> shapes = diagram.Shapes.Concat(waypoints.Values);
        var columns = shapes.GroupBy(shape => shape.Column).OrderBy(column => column.Key);
        return [.. columns.Select(column => column.ToList())];
    }

    /// <summary>Sweeps right, left and right again, so that fewer links cross. The first column stays put.</summary>
    private void Untangle(List<Shape>[] columns)
    {
        Bundle[] forward = [.. Segments.Where(segment => segment.Label != LinkLabel.Competitive && !segment.IsLoop)];
        ILookup<Shape, Shape> before = forward.ToLookup(segment => segment.To, segment => segment.From);
        ILookup<Shape, Shape> after = forward.ToLookup(segment => segment.From, segment => segment.To);
        List<Shape>[] movable = columns[1..];

        foreach (List<Shape> column in movable)
            Sort(column, before);
        foreach (List<Shape> column in movable.Reverse())
            Sort(column, after);
        foreach (List<Shape> column in movable)
            Sort(column, before);
    }

    private void Sort(List<Shape> column, ILookup<Shape, Shape> neighbours)
    {
        if (column.TrueForAll(IsOutput))
            return;

        double Pull(Shape shape) => neighbours[shape].Select(other => other.Y).DefaultIfEmpty(shape.Y).Average();

        IEnumerable<IGrouping<object, Shape>> clusters = column
            .GroupBy(Cluster)
            .OrderBy(cluster => Math.Round(cluster.Average(Pull)))
            .ThenBy(cluster => cluster.First().Expert);

        List<Shape> sorted = [];
        foreach (IGrouping<object, Shape> cluster in clusters)
        {
            bool keepsItsOrder = cluster.Key is Group;
            sorted.AddRange(keepsItsOrder ? cluster : cluster.OrderBy(Pull));
        }

        column.Clear();
        column.AddRange(sorted);
        Stack(column);
    }

    private void Stack(List<Shape> column)
    {
        double y = 0;
        foreach ((int at, Shape shape) in column.Index())
        {
            if (at > 0)
                y += GapBetween(column[at - 1], shape);

            if (shape.Delays is not null)
                y += RoomForALoop;

            shape.Y = y + (HeightOf(shape) / 2);
            y += HeightOf(shape);
        }

        foreach (Shape shape in column)
            shape.Y -= y / 2;
    }

    private double GapBetween(Shape above, Shape below)
    {
        if (!diagram.IsFolded && below.Group != above.Group)
            return GapAroundGroups;
        if (above.IsWaypoint && below.IsWaypoint)
            return GapBetweenWaypoints;

        return diagram.IsFolded ? GapBetweenBoxes : GapBetweenCircles;
    }
}
