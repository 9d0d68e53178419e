namespace EvoExperts.Models;

/// <summary>An expert of a readable model.</summary>
/// <param name="Name">What its rule is called.</param>
/// <param name="Members">The ids of the group members that all win when it takes a row.</param>
internal sealed record NamedExpert(string Name, long[] Members)
{
    public static string Letter(int place) => $"{(char)('A' + place)}";
}
