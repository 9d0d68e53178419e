using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>One column's inputs of one family, by neuron id.</summary>
internal sealed record InputSet(int Column, Family Family, long[] Ids)
{
    /// <summary>The families that give a number as one input, and so can stand in for each other.</summary>
    public static readonly Family[] Scales = [Family.Plain, Family.Rank, Family.Log, Family.Range];

    public bool IsScale => Scales.Contains(Family);

    public static long[] IdsOf(IEnumerable<InputSet> column, Family family) =>
        [.. column.Where(set => set.Family == family).SelectMany(set => set.Ids)];

    /// <summary>
    /// A column's inputs on one scale, or on the plain one if it has no such. A plain set starts with the number
    /// itself. What follows, such as the mark for a missing value, is needed on any scale.
    /// </summary>
    public static long[] OnScale(IEnumerable<InputSet> column, Family scale)
    {
        long[] plain = IdsOf(column, Family.Plain);
        long[] scaled = IdsOf(column, scale);
        return scale == Family.Plain || scaled.Length == 0 ? plain : [.. scaled, .. plain.Skip(1)];
    }

    public static InputSet[] AllOf(RowEncoder encoder)
    {
        Feature[] features = encoder.Features;
        var sets = Enumerable
            .Range(0, features.Length)
            .GroupBy(input => (features[input].Column, features[input].Minus, features[input].Family), id => (long)id);
        return [.. sets.Select(set => new InputSet(set.Key.Column, set.Key.Family, [.. set]))];
    }
}
