using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class TasksVerb : Verb
{
    private readonly Func<bool> json;

    public TasksVerb()
        : base("tasks", "List the built-in tasks.")
    {
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        if (json())
        {
            var tasks = new JArray(BuiltInTasks.All.Select(Json));
            Terminal.Json(
                new JObject { ["tasks"] = tasks, ["controlTasks"] = new JArray(ControlTask.All.Select(Json)) }
            );
        }
        else
        {
            string[] header = ["task", "inputs", "outputs", "steps", ""];
            Terminal.Table([header, .. BuiltInTasks.All.Select(Row)]);
            Terminal.Line();
            Terminal.Table([
                ["control task", "observations", "action", "episode", ""],
                .. ControlTask.All.Select(Row),
            ]);
        }

        return 0;
    }

    private static JObject Json(GeneratedTask task) =>
        new()
        {
            ["name"] = task.Name,
            ["inputs"] = task.Inputs,
            ["outputs"] = task.Outputs,
            ["steps"] = task.Steps,
            ["description"] = task.Description,
        };

    private static JObject Json(ControlTask task) =>
        new()
        {
            ["name"] = task.Name,
            ["observations"] = new JArray(task.Observations),
            ["action"] = ActionOf(task),
            ["maxSteps"] = task.MostSteps,
            ["description"] = task.Description,
        };

    private static string ActionOf(ControlTask task) =>
        task.Choices > 0 ? $"one of {task.Choices}" : $"{task.Bounds[0].Low} to {task.Bounds[0].High}";

    private static string[] Row(ControlTask task) =>
        [task.Name, $"{task.Observations.Length}", ActionOf(task), $"{task.MostSteps}", task.Description];

    private static string[] Row(GeneratedTask task) =>
        [task.Name, $"{task.Inputs}", $"{task.Outputs}", $"{task.Steps}", task.Description];
}

internal sealed class ConfigVerb : Verb
{
    private readonly Func<string?> output;

    public ConfigVerb()
        : base("config", "Print the default settings as a documented file for evolve --config.")
    {
        output = Text("--out", "FILE", "Write them to this new file.");
    }

    protected override int Execute()
    {
        JObject config = ConfigJson.Write(new SearchOptions(), documented: true);
        if (output() is not { } path)
        {
            Terminal.Json(config);
            return 0;
        }

        if (Path.Exists(path))
            throw new InputException($"{path}: it exists already, and is not overwritten.");

        Files.Replace(path, config + "\n");
        return 0;
    }
}
