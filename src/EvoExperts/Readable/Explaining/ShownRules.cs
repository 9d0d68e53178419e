using EvoExperts.Data;
using EvoExperts.Models;

namespace EvoExperts.Readable;

/// <summary>Rules that a run can both print and serve.</summary>
internal abstract class ShownRules(RowEncoder encoder, Node raw) : RuleText(encoder, raw)
{
    /// <summary>For each expert, of the rows or steps.</summary>
    public abstract double[] Shares { get; }

    /// <summary>A new model that predicts what the text says.</summary>
    public abstract Model Build();
}
