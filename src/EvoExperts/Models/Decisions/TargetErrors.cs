using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>A model's held-out errors on one target, in the networks' units, as an <see cref="IntervalFitter"/> needs them.</summary>
/// <remarks>
/// A target may have point masses, such as 0 or a cap. Where a row is sure to be on one, its error follows from its answer,
/// and sizes that were fitted to it would shut out the truth by a hair as soon as the answers move a little.
/// </remarks>
internal sealed class TargetErrors
{
    // A value is a point mass if this share of the rows has it. Such a row counts as off to both sides by a share of the usual error.
    private const double ShareOfAPointMass = 0.1;
    private const double MarginOfAPointMass = 0.25;

    // Search rows were predicted by networks that had learned fewer rows. So many holdout rows weigh as much as that doubt.
    private const double HoldoutRowsOfEqualWeight = 200;
    private const double ShareThatIsCompared = 0.8;

    private readonly double[] errors;
    private readonly bool[] isOnAPointMass;

    public TargetErrors(double[] errors, double[] truth)
    {
        this.errors = errors;
        Usual = Math.Max(IntervalModel.SizeOf(double.NegativeInfinity), errors.Average(Math.Abs));

        Dictionary<double, int> counts = truth.CountBy(value => value).ToDictionary();
        isOnAPointMass = Array.ConvertAll(truth, value => counts[value] >= ShareOfAPointMass * truth.Length);
    }

    public double Usual { get; }

    /// <summary>Each row's error above its answer, or with a sign of -1 below it, as a multiple of the usual one.</summary>
    public IEnumerable<double> ToOneSide(int sign) =>
        errors.Select(
            (error, row) =>
                isOnAPointMass[row] ? Math.Max(0, sign * error / Usual) + MarginOfAPointMass : sign * error / Usual
        );

    /// <summary>Of the errors in their rows' sizes, once those of the search are as large as the holdout's.</summary>
    /// <param name="sizes">For each row.</param>
    /// <param name="isHeldOut">Whether a row is of the holdout.</param>
    public double[] Quantiles((double Above, double Below)[] sizes, Func<int, bool> isHeldOut)
    {
        // Rows that are sure to be on a point mass never miss, and the others would have to make up for that.
        bool IsSettled(int row) => isOnAPointMass[row] && Math.Max(sizes[row].Above, sizes[row].Below) < Usual;
        int[] all = [.. Enumerable.Range(0, errors.Length)];
        int[] open = Array.FindAll(all, row => !IsSettled(row));

        double InSizes(int row) => errors[row] / (errors[row] > 0 ? sizes[row].Above : sizes[row].Below);
        ILookup<bool, double> ofHoldout = (open.Length < IntervalFitter.LeastRows ? all : open).ToLookup(
            isHeldOut,
            InSizes
        );
        return AtEvenSteps(Pooled([.. ofHoldout[true]], [.. ofHoldout[false]]));
    }

    private static double[] Pooled(double[] ofHoldout, double[] ofSearch)
    {
        static double UsualOf(double[] some) =>
            FeatureMaker.Quantile([.. some.Select(Math.Abs).DefaultIfEmpty().Order()], ShareThatIsCompared);

        double ratio = UsualOf(ofSearch) > 0 ? UsualOf(ofHoldout) / UsualOf(ofSearch) : 1;
        double factor = 1 + ((ratio - 1) * ofHoldout.Length / (ofHoldout.Length + HoldoutRowsOfEqualWeight));
        return [.. ofHoldout.Concat(ofSearch.Select(error => factor * error)).Order()];
    }

    private static double[] AtEvenSteps(double[] sorted)
    {
        // Of n errors, the k-th has a new one below it k times in n + 1.
        double At(int step)
        {
            double share = (double)step / IntervalModel.Steps;
            double place = Math.Clamp((share * (sorted.Length + 1)) - 1, 0, sorted.Length - 1);
            int below = Math.Min((int)place, sorted.Length - 2);
            return (float)(sorted[below] + ((place - below) * (sorted[below + 1] - sorted[below])));
        }

        return [.. Enumerable.Range(0, IntervalModel.Steps + 1).Select(At)];
    }
}
