using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>
/// Bridges the rows that networks need to learn a shift in one target. Beside their answer stand three quick ones, and
/// each is trusted by how likely it has made the latest targets (the fixed share of Herbster and Warmuth, 1998).
/// </summary>
/// <param name="ofChanges">Whether answers and targets are changes from the last target, which has all shifts in it.</param>
internal sealed class Correction(bool ofChanges)
{
    // The networks' answer; that plus their last error; a line fitted to their last answers; the last target.
    private const int Voters = 4;
    private const int RowsOfALine = 6;

    // After each row, so much trust goes back to the networks, and so much to each of the others.
    private const double BackToTheNetworks = 0.02;
    private const double ToEachOther = 0.0002;

    // With less trust a voter has no say, so that in quiet times the answer is exactly the networks'.
    private const double LeastTrust = 0.1;

    // The usual error is that of about so many rows, in which none counts for more than so many times that.
    private const double RecentRows = 100;
    private const double FewestRows = 10;
    private const double LargestError = 4;

    // Errors are taken to follow Student's t with five degrees of freedom, under which one large one proves little.
    private const double Freedom = 5;

    private readonly List<(double Answer, double Target)> latest = [];
    private readonly double[] trust = [1, 0, 0, 0];
    private double variance;
    private double rows;

    /// <summary>Whether it has yet to note a row.</summary>
    public bool IsNew => rows == 0;

    public static Correction Read(JsonField json, bool ofChanges)
    {
        double[] trust = json["trust"].Numbers();
        double[] answers = json["answers"].Numbers();
        double[] targets = json["targets"].Numbers();
        bool isShared = trust.Length == Voters && trust.All(share => share >= 0) && trust.Max() >= LeastTrust;
        if (!isShared || answers.Length != targets.Length || answers.Length > RowsOfALine)
            throw json.Error("its trust and its latest rows do not fit together.");

        var read = new Correction(ofChanges)
        {
            variance = json["variance"].Number(0, double.MaxValue),
            rows = json["rows"].Number(0, RecentRows),
        };
        trust.CopyTo(read.trust, 0);
        read.latest.AddRange(answers.Zip(targets));
        return read;
    }

    public JObject Write() =>
        new()
        {
            ["trust"] = new JArray(trust),
            ["answers"] = new JArray(latest.Select(row => row.Answer)),
            ["targets"] = new JArray(latest.Select(row => row.Target)),
            ["variance"] = variance,
            ["rows"] = rows,
        };

    public Correction Copy()
    {
        var copy = new Correction(ofChanges) { variance = variance, rows = rows };
        trust.CopyTo(copy.trust, 0);
        copy.latest.AddRange(latest);
        return copy;
    }

    /// <summary>The latest rows say nothing of the next, since it does not follow them.</summary>
    public void Forget() => latest.Clear();

    /// <summary>What is to be added to the networks' answer.</summary>
    public double Of(double answer)
    {
        if (latest.Count == 0)
            return 0;

        Span<double> guesses = stackalloc double[Voters];
        Guess(answer, guesses);
        double change = 0;
        double total = 0;
        for (int voter = 0; voter < Voters; voter++)
        {
            if (trust[voter] < LeastTrust)
                continue;

            change += trust[voter] * (guesses[voter] - answer);
            total += trust[voter];
        }

        return change / total;
    }

    public void Note(double answer, double target)
    {
        double error = answer + Of(answer) - target;
        if (!double.IsFinite(error * error))
            return;

        bool isSettled = rows >= FewestRows && variance > 0;
        if (isSettled && latest.Count > 0)
            Judge(answer, target);

        double square = isSettled ? Math.Min(error * error, LargestError * LargestError * variance) : error * error;
        rows = Math.Min(rows + 1, RecentRows);
        variance += (square - variance) / rows;

        if (latest.Count == RowsOfALine)
            latest.RemoveAt(0);
        latest.Add((answer, target));
    }

    private void Judge(double answer, double target)
    {
        Span<double> guesses = stackalloc double[Voters];
        Guess(answer, guesses);
        Span<double> earned = stackalloc double[Voters];
        double total = 0;
        for (int voter = 0; voter < Voters; voter++)
        {
            double error = guesses[voter] - target;
            double surprise = 1 + (error * error / (Freedom * variance));
            earned[voter] = trust[voter] / (surprise * surprise * surprise);
            total += earned[voter];
        }

        if (!(total > 0))
            return;

        const double Kept = 1 - BackToTheNetworks - ((Voters - 1) * ToEachOther);
        for (int voter = 0; voter < Voters; voter++)
            trust[voter] = (Kept * earned[voter] / total) + (voter == 0 ? BackToTheNetworks : ToEachOther);
    }

    private void Guess(double answer, Span<double> guesses)
    {
        (double lastAnswer, double lastTarget) = latest[^1];
        guesses[0] = answer;
        guesses[1] = ofChanges ? answer : answer + (lastTarget - lastAnswer);
        guesses[2] = OnTheLine(answer);
        guesses[3] = ofChanges ? 0 : lastTarget;
    }

    // The slope is drawn towards 1, for where the answers hardly differ. A line for changes goes through 0.
    private double OnTheLine(double answer)
    {
        (double meanAnswer, double meanTarget) = (0, 0);
        for (int row = 0; row < latest.Count && !ofChanges; row++)
        {
            meanAnswer += latest[row].Answer / latest.Count;
            meanTarget += latest[row].Target / latest.Count;
        }

        (double products, double squares) = (variance, variance);
        foreach ((double earlier, double target) in latest)
        {
            products += (earlier - meanAnswer) * (target - meanTarget);
            squares += (earlier - meanAnswer) * (earlier - meanAnswer);
        }

        return meanTarget + (squares > 0 ? products / squares * (answer - meanAnswer) : 0);
    }
}
