namespace EvoExperts.Genomes;

/// <summary>What a link does.</summary>
public enum LinkLabel
{
    /// <summary>Adds its weight times the source's state to the target's excitation.</summary>
    Ordinary,

    /// <summary>The mean state of a neuron's gating sources multiplies its own.</summary>
    Gating,

    /// <summary>Undirected: puts both ends in one competitive group.</summary>
    Competitive,
}

/// <summary>An edge of a genome. Its ends, label and delay are its identity.</summary>
/// <param name="From">The id of the source neuron.</param>
/// <param name="To">The id of the target neuron.</param>
/// <param name="Label">Ordinary, gating or competitive.</param>
/// <param name="Weight">For ordinary links only; null draws it when training starts.</param>
public readonly record struct Link(long From, long To, LinkLabel Label = LinkLabel.Ordinary, double? Weight = null)
{
    /// <summary>
    /// How many steps old the state is that it carries, up to 64. With a delay, an ordinary or gating link may run in
    /// any direction, also to its own source.
    /// </summary>
    public int Delay { get; init; }

    /// <summary>The link without its weight.</summary>
    internal Link Key => this with { Weight = null };

    /// <summary>Among a genome's parameters, a bias stands as an undelayed link from its neuron to itself.</summary>
    internal bool IsBias => From == To && Delay == 0;

    internal static int Compare(Link first, Link second)
    {
        if (first.To != second.To)
            return first.To.CompareTo(second.To);
        if (first.From != second.From)
            return first.From.CompareTo(second.From);
        if (first.Label != second.Label)
            return (int)first.Label - (int)second.Label;
        return first.Delay.CompareTo(second.Delay);
    }

    internal bool Touches(HashSet<long> ids) => ids.Contains(From) || ids.Contains(To);

    /// <summary>A competitive link has no direction, so it is always written from the lower id to the higher.</summary>
    internal Link Normalised()
    {
        bool isBackwards = Label == LinkLabel.Competitive && From > To;
        return isBackwards ? this with { From = To, To = From } : this;
    }

    internal string Describe() =>
        $"the {Words.Of(Label)} link from {From} to {To}" + (Delay == 0 ? "" : $" with delay {Delay}");
}
