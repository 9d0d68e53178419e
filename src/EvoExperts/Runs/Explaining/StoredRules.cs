using EvoExperts.Models;
using EvoExperts.Readable;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>The readable models that a run made along with its model, and their scores.</summary>
internal sealed class StoredRules(JsonField json)
{
    public const string Fact = "rules";

    /// <summary>After which they were made.</summary>
    public int Generation { get; } = (int)json["generation"].Whole(-1, int.MaxValue);

    public double ShareOfVote { get; } = json["vote"].Number(0, 1);

    /// <summary>Of the chosen ones, if that is stored.</summary>
    public int? Experts { get; } = (int?)json.Optional("experts")?.Whole(1, int.MaxValue);

    /// <summary>That their search had done.</summary>
    public long Work { get; } = json["work"].Whole(0, long.MaxValue);

    public static StoredRules Read(JsonField json) => new(json);

    public static JObject Write(Explanation rules, int generation, Model model, Func<Candidate, Scores> estimateOf)
    {
        JObject WriteOne(Candidate candidate) =>
            new()
            {
                ["nodes"] = RulesJson.WriteAll(candidate.Model.Raw),
                ["error"] = candidate.Error,
                ["estimate"] = estimateOf(candidate).ToJson(),
                ["stability"] = rules.StabilityOf(candidate),
            };

        return new JObject
        {
            ["generation"] = generation,
            ["vote"] = rules.ShareOfVote,
            ["model"] = model.Champion.Hash,
            ["work"] = rules.Work,
            ["distilled"] = rules.IsDistilled,
            ["brief"] = rules.IsBrief,
            ["experts"] = rules.Chosen.Experts,
            ["chosen"] = Array.IndexOf(rules.Candidates, rules.Chosen),
            ["best"] = Array.IndexOf(rules.Candidates, rules.Best),
            ["candidates"] = new JArray(rules.Candidates.Select(WriteOne)),
        };
    }

    public bool AreServedIn(string folder) => ShareOfVote == 1 && RunFolder.Serves(folder, json["model"].Text());

    public Explanation On(RuleProblem problem, bool areServed)
    {
        StoredCandidate[] all = [.. json["candidates"].Items().Select(item => new StoredCandidate(item, problem))];
        Candidate At(string key) => all[json[key].Whole(0, all.Length - 1)];
        return new Explanation(all, At("chosen"))
        {
            Best = At("best"),
            ShareOfVote = areServed || ShareOfVote < 1 ? ShareOfVote : 0,
            IsDistilled = json["distilled"].Flag(),
            IsBrief = json["brief"].Flag(),
            Stability = all.Where(one => one.Stability is not null)
                .ToDictionary(one => one.Experts, one => one.Stability!.Value),
        };
    }

    private sealed class StoredCandidate(JsonField json, RuleProblem problem) : Candidate
    {
        public override ReadableModel Model { get; } =
            ReadableModel.OfRaw(problem, RulesJson.ReadAll(json["nodes"], problem.InputCount));

        /// <summary>Only their mean is stored.</summary>
        public override double[] Losses { get; } = [json["error"].Number()];

        public override Scores Estimate { get; } = ScoresJson.ReadChecked(json["estimate"]);

        public double? Stability { get; } = json.Optional("stability")?.Number(0, 1);
    }
}
