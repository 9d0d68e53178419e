using System.IO.Hashing;
using System.Runtime.InteropServices;
using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>
/// A shuffle of a table's rows that depends only on what they hold. A file that is sorted by its target would teach a
/// model to repeat the last one, which scores well on that file and on no other.
/// </summary>
internal static class LearningOrder
{
    public static int[] Of(RawTable rows)
    {
        ulong[] keys = new ulong[rows.Rows];
        Dictionary<ulong, long> copies = [];
        foreach ((int row, double[] inputs, double[] targets) in rows.EachRow())
        {
            byte[] bytes = MemoryMarshal.AsBytes([.. inputs, .. targets]).ToArray();

            // Copies of a row get keys of their own, or they would all come together.
            ulong content = XxHash3.HashToUInt64(bytes);
            long copy = copies[content] = copies.GetValueOrDefault(content) + 1;
            keys[row] = XxHash3.HashToUInt64(bytes, seed: copy);
        }

        return [.. Enumerable.Range(0, rows.Rows).OrderBy(row => keys[row])];
    }
}
