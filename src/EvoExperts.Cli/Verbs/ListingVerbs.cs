using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class TasksVerb : Verb
{
    private readonly Func<bool> json;

    public TasksVerb()
        : base("tasks", "List the built-in tasks.") => json = JsonSwitch();

    protected override int Execute()
    {
        if (json())
        {
            Terminal.Json(new JObject
            {
                ["tasks"] = new JArray(BuiltInTasks.All.Select(task =>
                    new JObject { ["name"] = task.Name, ["inputs"] = task.Inputs, ["outputs"] = task.Outputs, ["steps"] = task.Steps, ["description"] = task.Description })),
            });
        }
        else
        {
            Terminal.Table([["task", "inputs", "outputs", "steps", ""], .. BuiltInTasks.All.Select(task => new[] { task.Name, $"{task.Inputs}", $"{task.Outputs}", $"{task.Steps}", task.Description })]);
        }

        return 0;
    }
}

internal sealed class ConfigVerb : Verb
{
    private readonly Func<string?> output;

    public ConfigVerb()
        : base("config", "Print the default settings as a documented file for evolve --config.") => output = Text("--out", "FILE", "Write them to this new file.");

    protected override int Execute()
    {
        JObject config = ConfigJson.Write(new SearchOptions(), documented: true);
        if (output() is not { } path)
            Terminal.Json(config);
        else
            Files.Replace(Path.Exists(path) ? throw new InputException($"{path}: it exists already, and is not overwritten.") : path, config + "\n");
        return 0;
    }
}
