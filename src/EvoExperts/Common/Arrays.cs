namespace EvoExperts;

internal static class Arrays
{
    /// <summary>The items at these places, in that order.</summary>
    public static T[] At<T>(this T[] items, int[] places) => Array.ConvertAll(places, place => items[place]);

    /// <summary>Every so many items, at a stride that leaves no more than <paramref name="most"/>.</summary>
    public static IEnumerable<T> Thinned<T>(this T[] items, int most)
    {
        int stride = (items.Length / most) + 1;
        for (int at = 0; at < items.Length; at += stride)
            yield return items[at];
    }
}
