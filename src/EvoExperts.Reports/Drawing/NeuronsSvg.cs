using System.Xml.Linq;
using EvoExperts.Genomes;
using static EvoExperts.Reports.Palette;
using static EvoExperts.Reports.SvgElements;

namespace EvoExperts.Reports;

/// <summary>The neurons of a genome's picture: circles, or boxes where it is folded.</summary>
internal sealed class NeuronsSvg(Diagram diagram, Canvas canvas)
{
    /// <summary>They lie behind the links.</summary>
    public IEnumerable<XElement> GroupFrames() =>
        diagram
            .Shapes.Where(shape => !diagram.IsFolded && shape.Group is not null)
            .GroupBy(shape => shape.Group!)
            .Select(GroupBox);

    public IEnumerable<XElement> Shapes() =>
        diagram.Shapes.Select(shape => diagram.IsFolded ? Box(shape) : Circle(shape));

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

        double x = canvas.X(members.First());
        double top =
            members.Min(member => canvas.Y(member) - (member.Delays is null ? 0 : DiagramLayout.RoomForALoop))
            - reachUpAndDown;
        double bottom = members.Max(canvas.Y) + reachUpAndDown;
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

        string rule = diagram.LearningOf(members.Key);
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
            return rules is [char letter] ? ColourOfRule(letter - 'A') : "white";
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
        XElement outline = Element(
            "circle",
            ("cx", canvas.X(shape)),
            ("cy", canvas.Y(shape)),
            ("r", Canvas.CircleRadius)
        );
        Paint(outline, shape);

        XElement circle = Element("g");
        circle.Add(Tooltip(Words.Printable(string.Join(": ", shape.Lines))));
        circle.Add(outline);
        circle.Add(Text(canvas.X(shape), canvas.Y(shape), MarkOf(shape)));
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
                ? Text(canvas.X(shape) - beside, canvas.Y(shape) + above, delays, "end", mostLetters)
                : Text(
                    canvas.X(shape) + beside + (shape.Group is null ? 0 : Canvas.CircleRadius),
                    canvas.Y(shape) - above,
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

        string name = diagram.Shortened(shape.Lines[0], mostLetters);
        if (diagram.RoleOf(shape) == NeuronRole.Input)
            return Text(canvas.X(shape) - besideCircle, canvas.Y(shape), name, "end", mostLetters);

        double offset = shape.Group is null ? besideCircle : besideGroupFrame;
        return Text(canvas.X(shape) + offset, canvas.Y(shape), name, "start", mostLetters);
    }

    private XElement Box(Shape shape)
    {
        const double cornerRadius = 7;
        const double firstLineBelowTop = 14;

        double height = canvas.Layout.HeightOf(shape);
        double top = canvas.Y(shape) - (height / 2);
        XElement outline = Element(
            "rect",
            ("x", canvas.X(shape) - canvas.HalfWidth),
            ("y", top),
            ("width", 2 * canvas.HalfWidth),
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
            double y = top + firstLineBelowTop + (at * DiagramLayout.LineHeight);
            XElement text = Text(canvas.X(shape), y, diagram.Shortened(line, MostLettersInALine));
            if (at == 0)
                text.SetAttributeValue("font-weight", "bold");
            if (line == shape.Delays)
                text.SetAttributeValue("fill", DelayedColour);

            box.Add(text);
        }

        return box;
    }
}
