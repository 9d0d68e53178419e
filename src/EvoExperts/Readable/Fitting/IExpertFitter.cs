namespace EvoExperts.Readable;

/// <summary>Fits experts to rows in closed form, for the making of one child.</summary>
internal interface IExpertFitter
{
    /// <summary>What it has done so far, in the units of a training's work.</summary>
    long Work { get; }

    /// <summary>The expert with other weights on the same terms.</summary>
    Leaf Refit(Leaf leaf, int[] rows);

    /// <summary>The expert with the terms that are worth their penalty on these rows.</summary>
    Leaf Adapt(Leaf leaf, int[] rows);
}
