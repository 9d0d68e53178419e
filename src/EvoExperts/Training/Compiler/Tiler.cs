using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>Neighbouring neurons and the sources they all read. Parameters are laid out as [source][neuron].</summary>
internal sealed record Tile(int First, int Count, int[] Sources, int[] Parameters);

/// <summary>Finds the dense blocks in a level, so that the kernel loads a source once for several neurons.</summary>
internal static class Tiler
{
    private const int MostNeurons = 4;

    // Rough costs in half cycles.
    private const int TileCost = 14;
    private const int LoneLinkCost = 4;

    /// <param name="feeds">Each neuron's links, sorted by source; all begin with the bias.</param>
    public static List<Tile> Cover(Feed[][] feeds)
    {
        int[] cheapest = new int[feeds.Length + 1], width = new int[feeds.Length];
        for (int first = feeds.Length - 1; first >= 0; first--)
        {
            cheapest[first] = int.MaxValue;
            Feed[] shared = feeds[first];
            for (int count = 1; count <= MostNeurons && first + count <= feeds.Length; count++)
            {
                shared = Filter(shared, feeds[first + count - 1], keepShared: true);
                int cost = TileCost + (shared.Length * ((2 * count) + 2)) + cheapest[first + count];
                for (int neuron = first; neuron < first + count; neuron++)
                    cost += feeds[neuron].Length == shared.Length ? 0 : TileCost + ((feeds[neuron].Length - shared.Length) * LoneLinkCost);
                if (cost <= cheapest[first])
                    (cheapest[first], width[first]) = (cost, count);
            }
        }

        List<Tile> blocks = [], leftovers = [];
        for (int first = 0; first < feeds.Length; first += width[first])
        {
            Feed[][] block = feeds[first..(first + width[first])];
            Feed[] shared = block.Aggregate((kept, next) => Filter(kept, next, keepShared: true));
            blocks.Add(MakeTile(first, [.. block.Select(links => Filter(links, shared, keepShared: true))]));
            for (int neuron = 0; neuron < block.Length; neuron++)
            {
                if (block[neuron].Length > shared.Length)
                    leftovers.Add(MakeTile(first + neuron, [Filter(block[neuron], shared, keepShared: false)]));
            }
        }

        return [.. blocks, .. leftovers];
    }

    private static Tile MakeTile(int first, Feed[][] links)
    {
        int[] parameters = new int[links.Length * links[0].Length];
        for (int at = 0; at < parameters.Length; at++)
            parameters[at] = links[at % links.Length][at / links.Length].Parameter;
        return new Tile(first, links.Length, Array.ConvertAll(links[0], feed => feed.Source), parameters);
    }

    private static Feed[] Filter(Feed[] links, Feed[] others, bool keepShared)
    {
        var kept = new Feed[links.Length];
        int count = 0, other = 0;
        foreach (Feed link in links)
        {
            while (other < others.Length && others[other].Source < link.Source)
                other++;
            if ((other < others.Length && others[other].Source == link.Source) == keepShared)
                kept[count++] = link;
        }

        return count == kept.Length ? kept : kept[..count];
    }
}
