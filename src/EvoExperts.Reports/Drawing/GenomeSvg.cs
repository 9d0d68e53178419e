using System.Xml.Linq;
using EvoExperts.Genomes;
using static System.FormattableString;

namespace EvoExperts.Reports;

/// <summary>A genome as a picture. Lengths are in pixels.</summary>
internal sealed class GenomeSvg
{
    public static readonly string[] ExpertColours =
    [
        "#8ecae6",
        "#b5e48c",
        "#f4acb7",
        "#cdb4db",
        "#ffd6a5",
        "#95d5b2",
        "#a2b8ff",
        "#e9d8a6",
        "#f9844a",
        "#43aa8b",
        "#e56bb1",
        "#f9dc3c",
        "#4d96d9",
        "#b08968",
        "#9d7bea",
        "#adb5bd",
    ];

    public const string DelayedColour = "#8e44ad";

    private const string Ink = "#22303c";
    private const string Gold = "#f2b705";
    private const string OrdinaryColour = "#7d8b99";
    private const string GatingColour = "#1f6feb";
    private const string CompetitiveColour = "#d1242f";
    private const string GroupFill = "#fff1f0";
    private const string TerminalFill = "#e6ebf0";

    private const double TopMargin = 34;
    private const double BottomMargin = 64;
    private const double LeastWidth = 680;

    // The columns are spread over this width, as far as the limits on their pitch allow.
    private const double PreferredSpan = 640;
    private const double MostPitch = 420;

    private const int FontSize = 11;
    private const double TextCentreToBaseline = 4;
    private const int MostLettersInALine = 21;
    private const double CircleRadius = 10;
    private const double SpecialLinkWidth = 1.6;

    // Of the legend.
    private const int FirstEntryX = 16;
    private const int SampleLength = 24;
    private const int WordIndent = 29;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    // In the order of LinkLabel.
    private static readonly (string Colour, string Dashes)[] LinkStyles =
    [
        (OrdinaryColour, "none"),
        (GatingColour, "6 3"),
        (CompetitiveColour, "2 3"),
    ];

    private static readonly Sizes BoxSizes = new(
        HalfWidth: 68,
        SideMargin: 84,
        LeastPitch: 196,
        Glow: 4,
        DelayedDrop: 11
    );
    private static readonly Sizes CircleSizes = new(
        CircleRadius,
        SideMargin: 140,
        LeastPitch: 110,
        Glow: 1.5,
        DelayedDrop: 3
    );

    private readonly Diagram diagram;
    private readonly DiagramLayout layout;
    private readonly Sizes sizes;
    private readonly double pitch;

    private GenomeSvg(Genome genome, GenomeDiff? diff)
    {
        diagram = new Diagram(genome, diff);
        layout = new DiagramLayout(diagram);
        sizes = diagram.IsFolded ? BoxSizes : CircleSizes;

        int gaps = Math.Max(1, layout.Columns - 1);
        pitch = Math.Clamp(PreferredSpan / gaps, sizes.LeastPitch, MostPitch);
    }

    public static string Draw(Genome genome, GenomeDiff? diff = null)
    {
        XElement picture = new GenomeSvg(genome, diff).Draw(marksChanges: diff is not null);
        return picture.ToString(SaveOptions.DisableFormatting);
    }

    public static string ColourOf(int expert) => ExpertColours[expert % ExpertColours.Length];

    private static XElement Element(string name, params (string Name, object Value)[] attributes)
    {
        var element = new XElement(Svg + name);
        foreach ((string attribute, object value) in attributes)
        {
            object rounded = value is double number ? Math.Round(number, 1) : value;
            element.Add(new XAttribute(attribute, rounded));
        }

        return element;
    }

    private static XElement Tooltip(string text) => new(Svg + "title", text);

    private static XElement Text(
        double x,
        double y,
        string text,
        string anchor = "middle",
        int most = MostLettersInALine
    )
    {
        string shortened = text.Length > most ? text[..(most - 1)] + "…" : text;
        XElement element = Element("text", ("x", x), ("y", y + TextCentreToBaseline), ("text-anchor", anchor));
        element.Add(Words.Printable(shortened));
        return element;
    }

    private static XElement Stroke(string path, LinkLabel label, double width, bool isDelayed = false)
    {
        (string colour, string dashes) = LinkStyles[(int)label];
        return Element(
            "path",
            ("d", path),
            ("stroke", isDelayed ? DelayedColour : colour),
            ("stroke-dasharray", dashes),
            ("stroke-width", width),
            ("class", (isDelayed ? "delayed " : "") + Words.Of(label))
        );
    }

    private XElement Draw(bool marksChanges)
    {
        const double legendAboveBottom = 16;

        double neededWidth = (2 * sizes.SideMargin) + (pitch * (layout.Columns - 1));
        double width = Math.Max(LeastWidth, neededWidth);
        double height = layout.Height + TopMargin + BottomMargin;
        XElement picture = Element(
            "svg",
            ("viewBox", Invariant($"0 0 {width:0} {height:0}")),
            ("width", Math.Round(width)),
            ("height", Math.Round(height)),
            ("font-family", "sans-serif"),
            ("font-size", FontSize),
            ("fill", Ink),
            ("role", "img")
        );

        picture.Add(Element("rect", ("width", "100%"), ("height", "100%"), ("fill", "white")));
        if (!diagram.IsFolded)
        {
            IEnumerable<Shape> competitors = diagram.Shapes.Where(shape => shape.Group is not null);
            picture.Add(competitors.GroupBy(shape => shape.Group!).Select(GroupBox));
        }

        picture.Add(Links());
        picture.Add(diagram.Shapes.Select(shape => diagram.IsFolded ? Box(shape) : Circle(shape)));
        picture.Add(Legend(height - legendAboveBottom, marksChanges));
        if (diagram.Bundles.Exists(bundle => bundle.IsDelayed))
            picture.Add(LegendOfDelays(height - legendAboveBottom - DiagramLayout.LineHeight));
        return picture;
    }

    private double X(Shape shape) => sizes.SideMargin + (pitch * shape.Column);

    private double Y(Shape shape) => TopMargin + (layout.Height / 2) + shape.Y;

    private double WidthOf(Bundle bundle)
    {
        const double singleLinkWidth = 0.7;
        const double delayedLinkWidth = 1.2;
        const double widthPerLogOfCount = 0.8;
        const double mostWidth = 7;

        if (bundle.Label != LinkLabel.Ordinary)
            return SpecialLinkWidth;
        if (!diagram.IsFolded)
            return bundle.IsDelayed ? delayedLinkWidth : singleLinkWidth;

        double width = 1 + (widthPerLogOfCount * Math.Log(bundle.Count));
        return Math.Round(Math.Min(mostWidth, width));
    }

    /// <summary>All the segments that look alike share one path.</summary>
    private XElement Links()
    {
        const double ordinaryOpacity = 0.6;

        var styles = layout
            .Segments.GroupBy(segment => (segment.Label, segment.IsNew, segment.IsDelayed, Width: WidthOf(segment)))
            .OrderBy(like => like.Key.Label);

        XElement links = Element("g", ("fill", "none"));
        foreach (var like in styles)
        {
            (LinkLabel label, bool isNew, bool isDelayed, double width) = like.Key;
            string path = string.Concat(like.Select(Path));
            if (isNew)
                links.Add(Glow(path, width));

            XElement stroke = Stroke(path, label, width, isDelayed);
            stroke.SetAttributeValue("opacity", label == LinkLabel.Ordinary ? ordinaryOpacity : 1);
            links.Add(stroke);
        }

        return links;
    }

    private XElement Glow(string path, double linkWidth)
    {
        const double opacity = 0.45;

        double width = linkWidth + sizes.Glow;
        return Element(
            "path",
            ("d", path),
            ("stroke", Gold),
            ("stroke-width", width),
            ("opacity", opacity),
            ("class", "new")
        );
    }

    private string Path(Bundle segment)
    {
        // Keeps a gating bundle clear of an ordinary one between the same two boxes.
        const double gatingLift = 7;
        const double competitiveBulge = 14;

        if (segment.IsLoop)
            return Loop(segment);

        double lift = diagram.IsFolded && segment.Label == LinkLabel.Gating ? gatingLift : 0;
        if (segment.IsDelayed)
            lift -= sizes.DelayedDrop;

        double x1 = X(segment.From) + sizes.HalfWidth;
        double y1 = Y(segment.From) - lift;
        double x2 = X(segment.To) - sizes.HalfWidth;
        double y2 = Y(segment.To) - lift;

        if (segment.Label == LinkLabel.Competitive)
        {
            double bulge = x2 - competitiveBulge;
            return Invariant($"M{x2:0} {y1:0}C{bulge:0} {y1:0} {bulge:0} {y2:0} {x2:0} {y2:0}");
        }

        double middle = (x1 + x2) / 2;
        string curve = Invariant($"M{x1:0} {y1:0}C{middle:0} {y1:0} {middle:0} {y2:0} {x2:0} {y2:0}");
        bool endsAtWaypoint = segment.To.Neurons.Length == 0;
        return endsAtWaypoint ? curve + Invariant($"h{2 * sizes.HalfWidth:0}") : curve;
    }

    /// <summary>An arc from the top of one shape to that of another, or of the same.</summary>
    private string Loop(Bundle segment)
    {
        const double leastRise = 20;
        const double risePerWidth = 0.1;
        const double bulge = 12;
        const double offCentre = 0.5;

        double x1 = X(segment.From) + (offCentre * sizes.HalfWidth);
        double x2 = X(segment.To) - (offCentre * sizes.HalfWidth);
        double y1 = Y(segment.From) - (layout.HeightOf(segment.From) / 2) + 1;
        double y2 = Y(segment.To) - (layout.HeightOf(segment.To) / 2) + 1;
        double rise = Math.Min(TopMargin, leastRise + (risePerWidth * (X(segment.From) - X(segment.To))));
        return Invariant($"M{x1:0} {y1:0}C{x1 + bulge:0} {y1 - rise:0} {x2 - bulge:0} {y2 - rise:0} {x2:0} {y2:0}");
    }

    private XElement GroupBox(IGrouping<Group, Shape> members)
    {
        // The frame reaches further to the left, where the competitive links bulge.
        const double reachLeft = 26;
        const double width = 46;
        const double reachUpAndDown = 16;
        const double cornerRadius = 8;
        const double captionLeft = 3;
        const double captionAbove = 9;
        const int mostLetters = 30;

        double x = X(members.First());
        double top =
            members.Min(member => Y(member) - (member.Delays is null ? 0 : DiagramLayout.RoomForALoop))
            - reachUpAndDown;
        double bottom = members.Max(Y) + reachUpAndDown;
        XElement frame = Element(
            "rect",
            ("x", x - reachLeft),
            ("y", top),
            ("width", width),
            ("height", bottom - top),
            ("rx", cornerRadius),
            ("fill", GroupFill),
            ("stroke", CompetitiveColour)
        );

        string rule = $"{Words.Of(members.Key.Rule)}, {Words.Of(members.Key.Selection)}";
        XElement caption = Text(x - captionLeft, top - captionAbove, rule, most: mostLetters);
        caption.SetAttributeValue("fill", CompetitiveColour);

        XElement group = Element("g", ("class", "group"));
        group.Add(frame, caption);
        return group;
    }

    private void Paint(XElement outline, Shape shape)
    {
        const int changedWidth = 3;

        outline.SetAttributeValue("fill", FillOf(shape));
        outline.SetAttributeValue("stroke", StrokeOf(shape));
        outline.SetAttributeValue("stroke-width", shape.Changed > 0 ? changedWidth : 1);
    }

    private string FillOf(Shape shape)
    {
        if (diagram.RulesOf(shape) is { } rules)
            return rules is [char letter] ? ColourOf(letter - 'A') : "white";
        if (shape.Expert >= 0)
            return ColourOf(shape.Expert);
        if (shape.Group is not null)
            return GroupFill;

        return diagram.RoleOf(shape) == NeuronRole.Hidden ? "white" : TerminalFill;
    }

    private string StrokeOf(Shape shape)
    {
        if (shape.Changed > 0)
            return Gold;

        return shape.Group is not null && diagram.IsFolded ? CompetitiveColour : Ink;
    }

    private XElement Circle(Shape shape)
    {
        XElement outline = Element("circle", ("cx", X(shape)), ("cy", Y(shape)), ("r", CircleRadius));
        Paint(outline, shape);

        XElement circle = Element("g");
        circle.Add(Tooltip(Words.Printable(string.Join(": ", shape.Lines))));
        circle.Add(outline);
        circle.Add(Text(X(shape), Y(shape), MarkOf(shape)));
        if (diagram.RoleOf(shape) != NeuronRole.Hidden)
            circle.Add(TerminalName(shape));
        if (shape.Delays is { } delays)
            circle.Add(DelaysOfCircle(shape, delays));

        return circle;
    }

    private XElement DelaysOfCircle(Shape shape, string delays)
    {
        const double beside = 15;
        const double above = 14;
        const int mostLetters = 22;

        XElement text =
            diagram.RoleOf(shape) == NeuronRole.Input
                ? Text(X(shape) - beside, Y(shape) + above, delays, "end", mostLetters)
                : Text(
                    X(shape) + beside + (shape.Group is null ? 0 : CircleRadius),
                    Y(shape) - above,
                    delays,
                    "start",
                    mostLetters
                );
        text.SetAttributeValue("fill", DelayedColour);
        return text;
    }

    /// <summary>What stands inside a circle: an expert's letter or number, or the initial of an activation.</summary>
    private string MarkOf(Shape shape)
    {
        if (diagram.RulesOf(shape) is { } rules)
            return rules;
        if (shape.Group is not null)
            return $"{shape.Expert + 1}";
        if (diagram.RoleOf(shape) == NeuronRole.Input)
            return "";

        return diagram.ActivationOf(shape).ToString()[..1];
    }

    private XElement TerminalName(Shape shape)
    {
        const double besideCircle = 15;
        const double besideGroupFrame = 25;
        const int mostLetters = 19;

        string name = shape.Lines[0];
        if (diagram.RoleOf(shape) == NeuronRole.Input)
            return Text(X(shape) - besideCircle, Y(shape), name, "end", mostLetters);

        double offset = shape.Group is null ? besideCircle : besideGroupFrame;
        return Text(X(shape) + offset, Y(shape), name, "start", mostLetters);
    }

    private XElement Box(Shape shape)
    {
        const double cornerRadius = 7;
        const double firstLineBelowTop = 14;

        double height = layout.HeightOf(shape);
        double top = Y(shape) - (height / 2);
        XElement outline = Element(
            "rect",
            ("x", X(shape) - sizes.HalfWidth),
            ("y", top),
            ("width", 2 * sizes.HalfWidth),
            ("height", height),
            ("rx", cornerRadius)
        );
        Paint(outline, shape);

        string contents = Words.Printable(string.Join(", ", shape.Lines));
        string changes = shape.Changed > 0 ? $" ({shape.Changed} new or changed)" : "";
        XElement box = Element("g", ("class", shape.Group is null ? "box" : "group"));
        box.Add(Tooltip(contents + changes), outline);

        foreach ((int at, string line) in shape.Lines.Index())
        {
            XElement text = Text(X(shape), top + firstLineBelowTop + (at * DiagramLayout.LineHeight), line);
            if (at == 0)
                text.SetAttributeValue("font-weight", "bold");
            if (line == shape.Delays)
                text.SetAttributeValue("fill", DelayedColour);

            box.Add(text);
        }

        return box;
    }

    private static string Sample(int x, double y) => Invariant($"M{x} {y:0}h{SampleLength}");

    private static IEnumerable<XElement> LegendOfDelays(double y)
    {
        const string Meaning = "delayed: carries its source's state of so many steps ago";
        yield return Stroke(Sample(FirstEntryX, y), LinkLabel.Ordinary, SpecialLinkWidth, isDelayed: true);
        yield return Text(FirstEntryX + WordIndent, y, Meaning, "start", Meaning.Length);
    }

    private IEnumerable<XElement> Legend(double y, bool marksChanges)
    {
        const int entryWidth = 96;
        const int changedEntryX = 324;
        const int changedSampleWidth = 4;
        const int noteXAfterLinks = 330;
        const int noteXAfterChanged = 420;
        const int mostNoteLetters = 60;

        foreach (LinkLabel label in Enum.GetValues<LinkLabel>())
        {
            int x = FirstEntryX + (entryWidth * (int)label);
            yield return Stroke(Sample(x, y), label, SpecialLinkWidth);
            yield return Text(x + WordIndent, y, Words.Of(label), "start");
        }

        if (marksChanges)
        {
            string sample = Sample(changedEntryX, y);
            yield return Element("path", ("d", sample), ("stroke", Gold), ("stroke-width", changedSampleWidth));
            yield return Text(changedEntryX + WordIndent, y, "changed", "start");
        }

        int noteX = marksChanges ? noteXAfterChanged : noteXAfterLinks;
        string note = diagram.IsFolded ? "Like neurons are folded into boxes." : "L linear, S sigmoid, T tanh, R relu";
        yield return Text(noteX, y, note, "start", mostNoteLetters);
    }

    /// <summary>The lengths that differ between a drawing of boxes and one of circles.</summary>
    /// <param name="HalfWidth">From a shape's centre to its side.</param>
    /// <param name="SideMargin">From the picture's left edge to the centre of the first column.</param>
    /// <param name="LeastPitch">The least distance between the centres of two columns.</param>
    /// <param name="Glow">How much wider than a new link its highlight is.</param>
    /// <param name="DelayedDrop">How far a delayed link runs below an undelayed one.</param>
    private sealed record Sizes(
        double HalfWidth,
        double SideMargin,
        double LeastPitch,
        double Glow,
        double DelayedDrop
    );
}
