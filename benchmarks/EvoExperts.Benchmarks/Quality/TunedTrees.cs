using System.Diagnostics;
using EvoExperts.Data;
using EvoExperts.Models;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>LightGBM, tuned by random search with a trial on each core, and then trained on all rows.</summary>
internal sealed class TunedTrees
{
    private const int Folds = 5;

    // A larger table is judged on one fold alone.
    private const int MostRowsCrossValidated = 2500;
    private const int MostRounds = 5000;
    private const int Patience = 50;

    // The rest of the time is for the last training, whose rows also bear more rounds.
    private const double SearchShare = 0.9;
    private const double MoreRounds = 1.1;

    private readonly Schema schema;
    private readonly RawTable rows;
    private readonly RawTable test;

    public TunedTrees(string trainingPath, string testPath, TargetKind kind)
    {
        var options = new SearchOptions { Kind = kind };
        (schema, rows) = TrainingRows.Settle(
            TableReader.Read(trainingPath, options.Reading),
            options.Columns,
            notices: []
        );
        test = RawTable.Read(schema, TableReader.Read(testPath, schema.Reading(options.Reading)), withTargets: true);
    }

    /// <summary>For each time, the scores on the test rows of the best settings that were found within it.</summary>
    public JObject[] Cards(int[] seconds, int seed)
    {
        var clock = Stopwatch.StartNew();
        bool IsLate() => clock.Elapsed.TotalSeconds > SearchShare * seconds.Max();
        int[] shuffled = [.. new SeededRandom(seed).Sample(Enumerable.Range(0, rows.Rows), rows.Rows)];

        List<Trial> Search(int core)
        {
            SeededRandom random = SeededRandom.For(seed, Purpose.Trials, core);
            List<Trial> trials = [];
            while (!IsLate())
            {
                string settings = Draw(random);
                (double loss, int rounds) = Validate(settings, shuffled, IsLate);
                trials.Add(new Trial(settings, loss, rounds, clock.Elapsed.TotalSeconds));
            }

            return trials;
        }

        int cores = Environment.ProcessorCount;
        Trial[] all = [.. Cores.Map(cores, cores, Search).SelectMany(trials => trials).OrderBy(trial => trial.Seconds)];
        Trial BestWithin(int time) =>
            all.Where(trial => trial.Seconds <= SearchShare * time).MinBy(trial => trial.Loss) ?? all[0];
        return [.. seconds.Select(time => Test(BestWithin(time)).ToJson())];
    }

    private string Draw(SeededRandom random)
    {
        int classes = schema.Targets[0].Levels.Length;
        int[] categories =
        [
            .. schema.Inputs.Index().Where(input => input.Item.Kind == FieldKind.Category).Select(input => input.Index),
        ];
        string[] settings =
        [
            classes switch
            {
                0 => "objective=regression",
                2 => "objective=binary",
                _ => $"objective=multiclass num_class={classes}",
            },
            categories.Length > 0 ? $"categorical_feature={string.Join(',', categories)}" : "",
            $"learning_rate={random.LogUniform(0.02, 0.2)}",
            $"num_leaves={(int)random.LogUniform(4, 256)}",
            $"min_data_in_leaf={(int)random.LogUniform(2, 60)}",
            $"feature_fraction={random.LogUniform(0.3, 1)}",
            $"bagging_fraction={random.LogUniform(0.5, 1)} bagging_freq=1",
            $"lambda_l2={random.LogUniform(1e-3, 10)}",
            $"seed={random.Next(int.MaxValue)} num_threads=1 force_col_wise=true verbosity=-1",
        ];
        return string.Join(' ', settings);
    }

    /// <summary>The folds grow side by side, and stop together.</summary>
    private (double Loss, int Rounds) Validate(string settings, int[] shuffled, Func<bool> isLate)
    {
        RawTable Part(int fold, bool isHeldOut) =>
            rows.Keeping([.. shuffled.Where((_, at) => (at % Folds == fold) == isHeldOut)]);

        int folds = rows.Rows <= MostRowsCrossValidated ? Folds : 1;
        List<Booster> boosters =
        [
            .. Enumerable.Range(0, folds).Select(fold => new Booster(Part(fold, false), Part(fold, true), settings)),
        ];
        (double Loss, int Rounds) best = (double.MaxValue, 0);
        for (int round = 1; round <= Math.Min(MostRounds, best.Rounds + Patience) && !isLate(); round++)
        {
            boosters.ForEach(booster => booster.Grow());
            double loss = boosters.Average(booster => booster.Loss);
            if (loss < best.Loss)
                best = (loss, round);
        }

        boosters.ForEach(booster => booster.Dispose());
        return best;
    }

    private Scores Test(Trial trial)
    {
        using var booster = new Booster(rows, watched: null, trial.Settings);
        for (int round = 0; round < trial.Rounds * MoreRounds; round++)
            booster.Grow();

        double[][] answers = booster.Predict(test, schema.OutputCount);
        bool isOneOfTwo = schema.Targets[0].Levels.Length == 2;
        return Scorecard.Of(schema, test, isOneOfTwo ? answers.Select(yes => new[] { 1 - yes[0], yes[0] }) : answers);
    }

    private sealed record Trial(string Settings, double Loss, int Rounds, double Seconds);
}
