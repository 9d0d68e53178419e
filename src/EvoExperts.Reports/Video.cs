using EvoExperts.Models;
using EvoExperts.Policies;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json;

namespace EvoExperts.Reports;

/// <summary>Films of a policy, as Gymnasium draws them.</summary>
public static class Video
{
    /// <summary>
    /// Records the first of the episodes that choose nothing, with the expert in charge named in each frame. The run must
    /// have been opened with its <see cref="SearchOptions.Gym"/>. Returns the episode's return.
    /// </summary>
    /// <param name="run">Of a Gymnasium environment.</param>
    /// <param name="path">Its ending says the format: .gif, or any other that imageio writes.</param>
    /// <param name="generation">Whose best plays. The default is the run's own policy.</param>
    /// <exception cref="InputException">The run has no such environment or generation, or the file cannot be written.</exception>
    /// <exception cref="IOException">The environment has failed, or cannot be drawn.</exception>
    public static double Record(SearchRun run, string path, int? generation = null)
    {
        ArgumentNullException.ThrowIfNull(run);
        if (run.Run.Options.Env is not { Launch: GymLaunch gym } named)
            throw new InputException("--video needs a run of a Gymnasium environment, named again with --gym.");

        Model policy = run.Read(() => run.Run.PolicyOf(generation));

        // A film that fails halfway must not take the place of an earlier one.
        DirectoryInfo scratch = Directory.CreateTempSubdirectory();
        try
        {
            string draft = Path.Combine(scratch.FullName, "episode" + Path.GetExtension(path));
            using var camera = new CommandEnvironment(gym with { Video = draft }, named.OnErrorLine);
            PolicyEncoding.RequireFit(camera.Task, policy.Encoder);
            double episodeReturn = Play(policy, camera);

            using FileStream film = File.OpenRead(draft);
            Files.Replace(path, film.CopyTo);
            return episodeReturn;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static double Play(Model policy, CommandEnvironment camera)
    {
        string[] experts = policy.ExpertNames;
        using ProcessSlots slots = camera.OpenSlots(processes: 1);
        void Label(string? expert)
        {
            string text = JsonConvert.ToString(expert is null ? "the policy" : $"expert {expert}");
            string colour = JsonConvert.ToString(Palette.ColourOf(Math.Max(0, Array.IndexOf(experts, expert))));
            slots.Remark = $",\"expert\":{text},\"colour\":{colour}";
        }

        var player = new ModelEpisodes(policy, slots, camera.Task.MostSteps)
        {
            Watcher = (_, model, _, _) => Label(model.LastExpert),
        };
        return player.Play(EpisodeSeries.Test.Seeds(1), CancellationToken.None)[0].Return;
    }
}
