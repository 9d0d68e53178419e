using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

internal static class TasksView
{
    public static Description Describe()
    {
        var text = new Printout();
        text.Table([
            ["task", "inputs", "outputs", "steps", ""],
            .. BuiltInTasks.All.Select(Row),
        ]);
        text.Line();
        text.Table([
            ["control task", "observations", "action", "episode", ""],
            .. ControlTask.All.Select(Row),
        ]);

        var json = new JObject
        {
            ["tasks"] = new JArray(BuiltInTasks.All.Select(Json)),
            ["controlTasks"] = new JArray(ControlTask.All.Select(Json)),
        };
        return new Description(text, json);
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
        task.Choices > 0
            ? $"one of {task.Choices}"
            : $"{Words.Number(task.Bounds[0].Low)} to {Words.Number(task.Bounds[0].High)}";

    private static string[] Row(ControlTask task) =>
        [task.Name, $"{task.Observations.Length}", ActionOf(task), $"{task.MostSteps}", task.Description];

    private static string[] Row(GeneratedTask task) =>
        [task.Name, $"{task.Inputs}", $"{task.Outputs}", $"{task.Steps}", task.Description];
}
