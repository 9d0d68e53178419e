namespace EvoExperts.Reports;

/// <summary>Where a diagram's shapes lie in its picture. Lengths are in pixels, and differ between boxes and circles.</summary>
internal sealed class Canvas(Diagram diagram)
{
    public const double TopMargin = 34;
    public const double CircleRadius = 10;

    private const double BottomMargin = 64;
    private const double LeastWidth = 680;

    // The columns are spread over this width, as far as the limits on their pitch allow.
    private const double PreferredSpan = 640;
    private const double MostPitch = 420;

    public DiagramLayout Layout { get; } = new(diagram);

    /// <summary>From a shape's centre to its side.</summary>
    public double HalfWidth => diagram.IsFolded ? 68 : CircleRadius;

    public double Width => Math.Max(LeastWidth, (2 * SideMargin) + (Pitch * (Layout.Columns - 1)));

    public double Height => Layout.Height + TopMargin + BottomMargin;

    /// <summary>From the picture's left edge to the centre of the first column.</summary>
    private double SideMargin => diagram.IsFolded ? 84 : 156;

    private double LeastPitch => diagram.IsFolded ? 196 : 110;

    /// <summary>The distance between the centres of two columns.</summary>
    private double Pitch => Math.Clamp(PreferredSpan / Math.Max(1, Layout.Columns - 1), LeastPitch, MostPitch);

    public double X(Shape shape) => SideMargin + (Pitch * shape.Column);

    public double Y(Shape shape) => TopMargin + (Layout.Height / 2) + shape.Y;
}
