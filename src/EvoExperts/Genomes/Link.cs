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

/// <summary>An edge of a genome. Its ends and label are its identity.</summary>
/// <param name="From">The id of the source neuron.</param>
/// <param name="To">The id of the target neuron.</param>
/// <param name="Label">Ordinary, gating or competitive.</param>
/// <param name="Weight">For ordinary links only; null draws it when training starts.</param>
public readonly record struct Link(long From, long To, LinkLabel Label = LinkLabel.Ordinary, double? Weight = null)
{
    internal (long From, long To, LinkLabel Label) Key => (From, To, Label);

    internal static int Compare(Link first, Link second)
    {
        if (first.To != second.To)
            return first.To.CompareTo(second.To);
        if (first.From != second.From)
            return first.From.CompareTo(second.From);
        return (int)first.Label - (int)second.Label;
    }

    /// <summary>A competitive link has no direction, so it is always written from the lower id to the higher.</summary>
    internal Link Normalised()
    {
        bool isBackwards = Label == LinkLabel.Competitive && From > To;
        return isBackwards ? this with { From = To, To = From } : this;
    }

    internal string Describe() => $"the {Words.Of(Label)} link from {From} to {To}";
}
