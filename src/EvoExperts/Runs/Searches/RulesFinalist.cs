using EvoExperts.Models;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>
/// Gives the rules their vote beside the networks' ensemble, by the search rows alone. Where they are as good as that,
/// they are the model.
/// </summary>
internal sealed class RulesFinalist
{
    private const int Votes = 12;

    // Rules are as good as the networks within this share of their error. A mean of the two may be better than both,
    // but it must be so by 3% in RMSE to be worth a model that nobody can read.
    private const double AsGood = 0.02;
    private const double WorthAMean = 0.06;

    // Where regimes are firm and far apart, much of the error on new rows comes from the few that fall on the wrong side of a
    // border. The search rows do not show that, since they placed the borders, and only the rules then move them to suit all rows.
    private const double FirmStability = 0.9;
    private const double ErrorWithoutRegimes = 2;
    private const double AsGoodWithFirmRegimes = 0.15;

    private const double NegligibleError = 1e-5;

    private readonly Problem problem;
    private readonly Candidate rules;
    private readonly FinalModel networks;
    private readonly double optimism;
    private readonly int votes;

    public RulesFinalist(Problem problem, Explanation all, FinalModel networks)
    {
        this.problem = problem;
        rules = all.Chosen;
        this.networks = networks;
        optimism = rules.Optimism;
        double[] errors = [.. Enumerable.Range(0, Votes + 1).Select(ErrorWith)];
        bool areFarApart = all.Candidates[0].Error > ErrorWithoutRegimes * rules.Error;
        double allowed =
            areFarApart && all.StabilityOf(rules) >= FirmStability
                ? (1 + AsGoodWithFirmRegimes) * errors.Min()
                : Math.Min((1 + AsGood) * errors[0], (1 + WorthAMean) * errors.Min());
        votes = errors[Votes] <= allowed + NegligibleError ? Votes : Array.IndexOf(errors, errors.Min());
    }

    public double ShareOfVote => (double)votes / Votes;

    /// <param name="own">The model of the rules alone.</param>
    public FinalModel Model(Model own)
    {
        if (votes == 0)
            return networks;

        FinalModel voted = networks with { Error = ErrorWith(votes), HeldOut = HeldOutWith(votes) };
        return votes == Votes
            ? voted with
            {
                Model = own,
                SingleHeldOut = rules.HeldOut,
                Notices = [],
            }
            : voted with
            {
                Model = ModelMean.Of(networks.Model, own, ShareOfVote),
            };
    }

    private float[] HeldOutWith(int count)
    {
        float share = (float)count / Votes;
        return
        [
            .. networks.HeldOut.Zip(rules.HeldOut, (ofNetworks, ofRules) =>
                ((1 - share) * ofNetworks) + (share * ofRules)
            ),
        ];
    }

    // The search rows chose the rules' terms. What that flatters enters a mean in proportion to their share of it.
    private double ErrorWith(int count) => problem.SearchError(HeldOutWith(count)) + (optimism * count / Votes);
}
