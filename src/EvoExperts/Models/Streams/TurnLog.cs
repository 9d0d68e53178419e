using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>Which expert was in charge of each row of a file, and which laws were new.</summary>
/// <param name="first">The chain before the first row.</param>
/// <param name="namedExperts">How many experts the model has letters for.</param>
/// <param name="rows">How many the file has.</param>
internal sealed class TurnLog(MarkovChain first, int namedExperts, int rows)
{
    private readonly int[] known =
    [
        .. Enumerable.Range(0, first.Members).Where(member => member < namedExperts || first.IsEstablished(member)),
    ];
    private readonly int[] inCharge = new int[rows];
    private MarkovChain last = first;

    /// <summary>For each row. It is empty where no expert fitted, and the rows were too few for a law of their own.</summary>
    public IEnumerable<string> Names =>
        inCharge.Select(member =>
            member < namedExperts || last.IsEstablished(member) ? NamedExpert.Letter(member) : ""
        );

    public void Note(int row, MarkovChain chain)
    {
        last = chain;
        inCharge[row] = chain.InCharge;
    }

    public IEnumerable<string> Notices(Func<int, int> lineOfRow)
    {
        int[] newcomers =
        [
            .. Enumerable.Range(0, last.Members).Where(member => last.IsEstablished(member)).Except(known),
        ];
        foreach (int member in newcomers)
        {
            string name = namedExperts > 0 ? $", {NamedExpert.Letter(member)}" : "";
            yield return $"From line {lineOfRow(FirstStayOf(member))} on, rows follow a law that no expert fitted. It has got a new expert of its own{name}.";
        }

        if (newcomers.Length > 0 && last is { Members: Limits.MarkovMembers, HasSpare: false })
            yield return $"The model now has {Limits.MarkovMembers} experts, which is the limit. A further law will be learned at the cost of a known one.";
    }

    // A lone row before that may have been an outlier.
    private int FirstStayOf(int member) =>
        Enumerable.Range(0, rows - 1).FirstOrDefault(row => inCharge[row] == member && inCharge[row + 1] == member);
}
