using System.Text;
using EvoExperts.Genomes;

namespace EvoExperts.Reports;

/// <summary>A genome for Graphviz, with every link.</summary>
internal static class DotExport
{
    public static string Write(Genome genome)
    {
        Topology topology = genome.Topology;
        int[] experts = Diagram.ExpertNumbers(topology);
        var dot = new StringBuilder("digraph genome {\n  rankdir=LR;\n  node [style=filled, fillcolor=white, fontname=\"sans-serif\"];\n  edge [color=\"#7d8b99\"];\n");
        void Line(FormattableString line) => dot.Append("  ").Append(FormattableString.Invariant(line)).Append('\n');
        foreach ((int at, Neuron neuron) in genome.Neurons.Index())
        {
            string shape = neuron.Role == NeuronRole.Hidden ? "ellipse" : "box", colour = experts[at] < 0 ? "white" : GenomeSvg.ColourOf(experts[at]);
            Line($"n{neuron.Id} [label=\"{Escape(neuron.Name ?? $"{neuron.Id}")}\\n{topology.KindOf(at)}\", shape={shape}, fillcolor=\"{colour}\"];");
        }

        foreach ((int at, Group group) in topology.Groups.Index())
            Line($"subgraph cluster_{at} {{ label=\"{Words.Of(group.Rule)}, {Words.Of(group.Selection)}\"; color=\"#d1242f\"; {string.Concat(group.Members.Select(member => $"n{genome.Neurons[member].Id}; "))}}}");
        foreach (Link link in genome.Links)
        {
            string style = link.Label switch
            {
                LinkLabel.Gating => " [style=dashed, color=\"#1f6feb\", arrowhead=odot]",
                LinkLabel.Competitive => " [style=dotted, color=\"#d1242f\", dir=none, constraint=false]",
                _ => link.Weight is { } weight ? $" [tooltip=\"{Words.Number(weight)}\"]" : "",
            };
            Line($"n{link.From} -> n{link.To}{style};");
        }

        return dot.Append("}\n").ToString();
    }

    // Graphviz reads entities and backslash sequences even inside quotes.
    private static string Escape(string text) => string.Concat(Words.Printable(text).Select(letter => letter switch { '\\' => "\\\\", '"' => "\\\"", '&' => "&amp;", _ => $"{letter}" }));
}
