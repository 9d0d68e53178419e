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
        Terminal.Show(Description.OfTasks(), json());
        return 0;
    }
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
        string config = new SearchOptions().ToJson();
        if (output() is not { } path)
        {
            Terminal.Output.WriteLine(config);
            return 0;
        }

        if (Path.Exists(path))
            throw new InputException($"{path}: it exists already, and is not overwritten.");

        Files.Replace(path, config + "\n");
        return 0;
    }
}
