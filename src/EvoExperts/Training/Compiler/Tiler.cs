using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>Neighbouring neurons and the sources they all read. Parameters are laid out as [source][neuron].</summary>
internal sealed record Tile(int First, int Count, int[] Sources, int[] Parameters);

/// <summary>Finds the dense blocks in a level, so that the kernel loads a source once for several neurons.</summary>
internal static class Tiler
{
    public const int MostNeurons = 4;

    /// <summary>The tiles decide the order of the sums, so stored runs depend on this.</summary>
    public const int MostBundledNeurons = 3;

    // Rough costs in half cycles.
    private const int TileCost = 14;
    private const int SharedSourceCost = 2;
    private const int SharedLinkCost = 2;
    private const int LoneLinkCost = 4;

    /// <param name="feeds">Each neuron's links, sorted by source; all begin with the bias.</param>
    /// <param name="mostNeurons">In one tile.</param>
    public static List<Tile> Cover(Feed[][] feeds, int mostNeurons)
    {
        int[] width = CheapestWidths(feeds, mostNeurons);
        List<Tile> blocks = [];
        List<Tile> leftovers = [];
        for (int first = 0; first < feeds.Length; first += width[first])
        {
            Feed[][] block = feeds[first..(first + width[first])];
            Feed[] shared = block.Aggregate((kept, next) => Filter(kept, next, keepShared: true));
            Feed[][] sharedLinks = [.. block.Select(links => Filter(links, shared, keepShared: true))];
            blocks.Add(MakeTile(first, sharedLinks));

            for (int neuron = 0; neuron < block.Length; neuron++)
            {
                if (block[neuron].Length <= shared.Length)
                    continue;
                Feed[] loneLinks = Filter(block[neuron], shared, keepShared: false);
                leftovers.Add(MakeTile(first + neuron, [loneLinks]));
            }
        }

        return [.. blocks, .. leftovers];
    }

    /// <summary>For each neuron, the width of the block that starts the cheapest cover from there to the end.</summary>
    private static int[] CheapestWidths(Feed[][] feeds, int mostNeurons)
    {
        int[] cheapest = new int[feeds.Length + 1];
        int[] width = new int[feeds.Length];
        for (int first = feeds.Length - 1; first >= 0; first--)
        {
            cheapest[first] = int.MaxValue;
            Feed[] shared = feeds[first];
            for (int count = 1; count <= mostNeurons && first + count <= feeds.Length; count++)
            {
                shared = Filter(shared, feeds[first + count - 1], keepShared: true);
                int cost = BlockCost(feeds.AsSpan(first, count), shared.Length) + cheapest[first + count];
                if (cost <= cheapest[first])
                {
                    cheapest[first] = cost;
                    width[first] = count;
                }
            }
        }

        return width;
    }

    /// <summary>One tile for the shared sources, and one more for each neuron that has links left over.</summary>
    private static int BlockCost(ReadOnlySpan<Feed[]> block, int sharedSources)
    {
        int costPerSource = SharedSourceCost + (block.Length * SharedLinkCost);
        int cost = TileCost + (sharedSources * costPerSource);
        foreach (Feed[] links in block)
        {
            int loneLinks = links.Length - sharedSources;
            if (loneLinks > 0)
                cost += TileCost + (loneLinks * LoneLinkCost);
        }

        return cost;
    }

    private static Tile MakeTile(int first, Feed[][] links)
    {
        int neurons = links.Length;
        int[] sources = Array.ConvertAll(links[0], feed => feed.Source);
        int[] parameters = new int[sources.Length * neurons];
        for (int source = 0; source < sources.Length; source++)
        {
            for (int neuron = 0; neuron < neurons; neuron++)
                parameters[(source * neurons) + neuron] = links[neuron][source].Parameter;
        }

        return new Tile(first, neurons, sources, parameters);
    }

    private static Feed[] Filter(Feed[] links, Feed[] others, bool keepShared)
    {
        var kept = new Feed[links.Length];
        int count = 0;
        int other = 0;
        foreach (Feed link in links)
        {
            while (other < others.Length && others[other].Source < link.Source)
                other++;

            bool isShared = other < others.Length && others[other].Source == link.Source;
            if (isShared == keepShared)
            {
                kept[count] = link;
                count++;
            }
        }

        return count == kept.Length ? kept : kept[..count];
    }
}
