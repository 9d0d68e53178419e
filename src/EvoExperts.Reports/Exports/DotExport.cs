using System.Text;
using EvoExperts.Genomes;
using static System.FormattableString;
using static EvoExperts.Reports.Palette;

namespace EvoExperts.Reports;

/// <summary>A genome for Graphviz, with every link.</summary>
internal static class DotExport
{
    public static string Write(Genome genome)
    {
        Topology topology = genome.Topology;
        int[] experts = Diagram.ExpertNumbers(topology);
        var dot = new StringBuilder("digraph genome {\n");
        void Line(string line) => dot.Append("  ").Append(line).Append('\n');

        Line("rankdir=LR;");
        Line("node [style=filled, fillcolor=white, fontname=\"sans-serif\"];");
        Line($"edge [color=\"{OrdinaryColour}\"];");

        foreach ((int at, Neuron neuron) in genome.Neurons.Index())
            Line(Node(neuron, topology.KindOf(at), experts[at]));
        foreach ((int at, Group group) in topology.Groups.Index())
            Line(Cluster(genome, group, at));
        foreach (Link link in genome.Links)
            Line(
                Invariant(
                    $"n{link.From} -> n{link.To}{(link.Delay > 0 ? DelayedStyleOf(link, topology) : StyleOf(link))};"
                )
            );

        return dot.Append("}\n").ToString();
    }

    private static string Node(Neuron neuron, string kind, int expert)
    {
        string name = Escape(neuron.Name ?? $"{neuron.Id}");
        string shape = neuron.Role == NeuronRole.Hidden ? "ellipse" : "box";
        string colour = expert < 0 ? "white" : ColourOf(expert);
        return Invariant($"n{neuron.Id} [label=\"{name}\\n{kind}\", shape={shape}, fillcolor=\"{colour}\"];");
    }

    private static string Cluster(Genome genome, Group group, int index)
    {
        string label = $"{Words.Of(group.Rule)}, {Words.Of(group.Selection)}";
        string members = string.Concat(group.Members.Select(member => $"n{genome.Neurons[member].Id}; "));
        return Invariant($"subgraph cluster_{index} {{ label=\"{label}\"; color=\"{CompetitiveColour}\"; {members}}}");
    }

    private static string DelayedStyleOf(Link link, Topology topology)
    {
        // Only a link from an input is sure to run forwards.
        string rank = topology.Level[topology.IndexOf(link.From)] == 0 ? "" : ", constraint=false";
        string gating = link.Label == LinkLabel.Gating ? "style=dashed, arrowhead=odot, " : "";
        string colours = $"color=\"{DelayedColour}\", fontcolor=\"{DelayedColour}\"";
        return Invariant($" [{gating}{colours}, label=\"delay {link.Delay}\"{rank}]");
    }

    private static string StyleOf(Link link) =>
        link.Label switch
        {
            LinkLabel.Gating => $" [style=dashed, color=\"{GatingColour}\", arrowhead=odot]",
            LinkLabel.Competitive => $" [style=dotted, color=\"{CompetitiveColour}\", dir=none, constraint=false]",
            _ => link.Weight is { } weight ? $" [tooltip=\"{Words.Number(weight)}\"]" : "",
        };

    private static string Escape(string text) => string.Concat(Words.Printable(text).Select(EscapeLetter));

    // Graphviz reads entities and backslash sequences even inside quotes.
    private static string EscapeLetter(char letter) =>
        letter switch
        {
            '\\' => "\\\\",
            '"' => "\\\"",
            '&' => "&amp;",
            _ => $"{letter}",
        };
}
