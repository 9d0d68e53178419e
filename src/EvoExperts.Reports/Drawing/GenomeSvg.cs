using System.Xml.Linq;
using EvoExperts.Genomes;
using static System.FormattableString;

namespace EvoExperts.Reports;

/// <summary>A genome as a picture.</summary>
internal sealed class GenomeSvg
{
    public static readonly string[] ExpertColours = ["#8ecae6", "#b5e48c", "#f4acb7", "#cdb4db", "#ffd6a5", "#95d5b2", "#a2b8ff", "#e9d8a6"];
    private const string Ink = "#22303c";
    private const string Gold = "#f2b705";
    private const double Top = 34;
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly (string Colour, string Dashes)[] LinkStyles = [("#7d8b99", "none"), ("#1f6feb", "6 3"), ("#d1242f", "2 3")];
    private readonly Diagram diagram;
    private readonly DiagramLayout layout;
    private readonly double halfWidth;
    private readonly double margin;
    private readonly double pitch;

    private GenomeSvg(Genome genome, GenomeDiff? diff)
    {
        diagram = new Diagram(genome, diff);
        layout = new DiagramLayout(diagram);
        (halfWidth, margin) = diagram.IsFolded ? (68, 84) : (10, 140);
        pitch = Math.Clamp(640.0 / Math.Max(1, layout.Columns - 1), diagram.IsFolded ? 196 : 110, 420);
    }

    public static string Draw(Genome genome, GenomeDiff? diff = null) => new GenomeSvg(genome, diff).Draw(diff is not null).ToString(SaveOptions.DisableFormatting);

    public static string ColourOf(int expert) => ExpertColours[expert % ExpertColours.Length];

    private static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value is double number ? Math.Round(number, 1) : attribute.Value)));

    private static XElement With(XElement element, params object?[] content)
    {
        element.Add(content);
        return element;
    }

    private static XElement Text(double x, double y, string text, string anchor = "middle", int most = 21) =>
        With(Element("text", ("x", x), ("y", y + 4), ("text-anchor", anchor)), Words.Printable(text.Length > most ? text[..(most - 1)] + "…" : text));

    private static XElement Stroke(string path, LinkLabel label, double width) =>
        Element("path", ("d", path), ("stroke", LinkStyles[(int)label].Colour), ("stroke-dasharray", LinkStyles[(int)label].Dashes), ("stroke-width", width), ("class", Words.Of(label)));

    private XElement Draw(bool marksChanges)
    {
        double width = Math.Max(680, (2 * margin) + (pitch * (layout.Columns - 1))), height = layout.Height + Top + 64;
        XElement picture = Element("svg", ("viewBox", Invariant($"0 0 {width:0} {height:0}")), ("width", Math.Round(width)), ("height", Math.Round(height)), ("font-family", "sans-serif"), ("font-size", 11), ("fill", Ink), ("role", "img"));
        return With(
            picture,
            Element("rect", ("width", "100%"), ("height", "100%"), ("fill", "white")),
            diagram.IsFolded ? null : diagram.Shapes.Where(shape => shape.Group is not null).GroupBy(shape => shape.Group!).Select(GroupBox),
            With(Element("g", ("fill", "none")), layout.Segments.GroupBy(segment => (segment.Label, segment.IsNew, Width: WidthOf(segment))).OrderBy(like => like.Key.Label).Select(like => Links(like.Key, like))),
            diagram.Shapes.Select(shape => diagram.IsFolded ? Box(shape) : Circle(shape)),
            Legend(height - 16, marksChanges));
    }

    private double X(Shape shape) => margin + (pitch * shape.Column);

    private double Y(Shape shape) => Top + (layout.Height / 2) + shape.Y;

    private double WidthOf(Bundle bundle) => bundle.Label != LinkLabel.Ordinary ? 1.6 : diagram.IsFolded ? Math.Round(Math.Min(7, 1 + (0.8 * Math.Log(bundle.Count)))) : 0.7;

    private XElement[] Links((LinkLabel Label, bool IsNew, double Width) style, IEnumerable<Bundle> segments)
    {
        string path = string.Concat(segments.Select(Path));
        XElement links = With(Stroke(path, style.Label, style.Width), new XAttribute("opacity", style.Label == LinkLabel.Ordinary ? 0.6 : 1));
        return style.IsNew ? [Element("path", ("d", path), ("stroke", Gold), ("stroke-width", style.Width + (diagram.IsFolded ? 4 : 1.5)), ("opacity", 0.45), ("class", "new")), links] : [links];
    }

    private string Path(Bundle segment)
    {
        double lift = diagram.IsFolded && segment.Label == LinkLabel.Gating ? 7 : 0;
        double x1 = X(segment.From) + halfWidth, y1 = Y(segment.From) - lift, x2 = X(segment.To) - halfWidth, y2 = Y(segment.To) - lift, middle = (x1 + x2) / 2;
        if (segment.Label == LinkLabel.Competitive)
            return Invariant($"M{x2:0} {y1:0}C{x2 - 14:0} {y1:0} {x2 - 14:0} {y2:0} {x2:0} {y2:0}");
        return Invariant($"M{x1:0} {y1:0}C{middle:0} {y1:0} {middle:0} {y2:0} {x2:0} {y2:0}") + (segment.To.Neurons.Length == 0 ? Invariant($"h{2 * halfWidth:0}") : "");
    }

    private XElement GroupBox(IGrouping<Group, Shape> members)
    {
        (double x, double top, double bottom) = (X(members.First()), members.Min(Y) - 16, members.Max(Y) + 16);
        return With(
            Element("g", ("class", "group")),
            Element("rect", ("x", x - 26), ("y", top), ("width", 46), ("height", bottom - top), ("rx", 8), ("fill", "#fff1f0"), ("stroke", LinkStyles[2].Colour)),
            With(Text(x - 3, top - 9, $"{Words.Of(members.Key.Rule)}, {Words.Of(members.Key.Selection)}", most: 30), new XAttribute("fill", LinkStyles[2].Colour)));
    }

    private (string, object)[] Paint(Shape shape) =>
    [
        ("fill", shape.Expert >= 0 ? ColourOf(shape.Expert) : shape.Group is not null ? "#fff1f0" : diagram.RoleOf(shape) == NeuronRole.Hidden ? "white" : "#e6ebf0"),
        ("stroke", shape.Changed > 0 ? Gold : shape.Group is not null && diagram.IsFolded ? LinkStyles[2].Colour : Ink),
        ("stroke-width", shape.Changed > 0 ? 3 : 1),
    ];

    private XElement Circle(Shape shape)
    {
        NeuronRole role = diagram.RoleOf(shape);
        string mark = shape.Group is not null ? $"{shape.Expert + 1}" : role == NeuronRole.Input ? "" : diagram.ActivationOf(shape).ToString()[..1];
        return With(
            Element("g"),
            With(Element("title"), Words.Printable(string.Join(": ", shape.Lines))),
            Element("circle", [("cx", X(shape)), ("cy", Y(shape)), ("r", 10), .. Paint(shape)]),
            Text(X(shape), Y(shape), mark),
            role == NeuronRole.Hidden ? null : Text(X(shape) + (role == NeuronRole.Input ? -15 : shape.Group is null ? 15 : 25), Y(shape), shape.Lines[0], role == NeuronRole.Input ? "end" : "start", 19));
    }

    private XElement Box(Shape shape)
    {
        double height = layout.HeightOf(shape), top = Y(shape) - (height / 2);
        return With(
            Element("g", ("class", shape.Group is null ? "box" : "group")),
            With(Element("title"), Words.Printable(string.Join(", ", shape.Lines)) + (shape.Changed > 0 ? $" ({shape.Changed} new or changed)" : "")),
            Element("rect", [("x", X(shape) - halfWidth), ("y", top), ("width", 2 * halfWidth), ("height", height), ("rx", 7), .. Paint(shape)]),
            shape.Lines.Select((line, at) => With(Text(X(shape), top + 14 + (at * DiagramLayout.LineHeight), line), at == 0 ? new XAttribute("font-weight", "bold") : null)));
    }

    private IEnumerable<XElement> Legend(double y, bool marksChanges)
    {
        foreach (LinkLabel label in Enum.GetValues<LinkLabel>())
        {
            yield return Stroke(Invariant($"M{16 + (96 * (int)label)} {y:0}h24"), label, 1.6);
            yield return Text(45 + (96 * (int)label), y, Words.Of(label), "start");
        }

        if (marksChanges)
        {
            yield return Element("path", ("d", Invariant($"M324 {y:0}h24")), ("stroke", Gold), ("stroke-width", 4));
            yield return Text(353, y, "changed", "start");
        }

        yield return Text(marksChanges ? 420 : 330, y, diagram.IsFolded ? "Like neurons are folded into boxes." : "L linear, S sigmoid, T tanh, R relu", "start", 60);
    }
}
