using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>Where one of a stream's sequences stood after its last training row.</summary>
/// <param name="Name">As the sequence column has it.</param>
/// <param name="State">For the problem's encoder.</param>
/// <param name="LastRows">Among the problem's samples. A network that is shown them remembers the sequence.</param>
internal sealed record SequenceEnd(string Name, SequenceState State, int[] LastRows)
{
    // About what its name and the keys around it take in a model's file.
    private const int BytesOfAnyState = 200;

    public static void CheckLimit(IReadOnlyList<SequenceEnd> ends)
    {
        long bytes = ends.Sum(end => BytesOfAnyState + end.State.Bytes);
        if (bytes > Limits.SequenceBytes)
        {
            throw new InputException(
                $"a model would need {Words.Number(bytes / Files.BytesInMegabyte)} MB to carry its {Words.Count(ends.Count, "sequence")} on, "
                    + $"and has room for {Limits.SequenceBytes / Files.BytesInMegabyte}. Split the file by sequence, or leave inputs out with --ignore."
            );
        }
    }
}
