using System.Reflection;
using EvoExperts.Tasks;

namespace EvoExperts.Cli;

/// <summary>A user's own task, from an assembly that the user names on the command line. No file or peer can name one.</summary>
internal static class Plugin
{
    public const string Help = "An assembly with your own ITask, which --task picks by class name if there are several.";

    public static SearchOptions Apply(string? path, SearchOptions options) => path is null ? options : options with { CustomTask = Load(path, options.Task), Task = null };

    /// <summary>The code for an existing run.</summary>
    public static SearchOptions For(string? path, string folder, SearchOptions? options = null)
    {
        options ??= new SearchOptions();
        if (path is null)
            return options;
        using Runs.Run run = Runs.Run.Open(folder);
        return run.Facts.Code.TryGetValue(Runs.RunFacts.CustomTask, out string? name) ? options with { CustomTask = Load(path, name) } : options;
    }

    public static ITask Load(string path, string? name)
    {
        Files.OpenRead(path).Dispose();
        try
        {
            Type[] tasks = [.. Assembly.LoadFrom(path).GetTypes().Where(type => type.IsAssignableTo(typeof(ITask)) && type.GetConstructor([]) is not null)];
            return tasks.Where(type => name is null || type.Name == name).ToArray() is [var only] ? (ITask)Activator.CreateInstance(only)!
                : throw new InputException($"{path}: --task must name one of its ITask classes that have a constructor without arguments: {(tasks.Length == 0 ? "it has none" : Words.List(tasks.Select(type => type.Name)))}.");
        }
        catch (Exception error) when (error is BadImageFormatException or ReflectionTypeLoadException or FileLoadException or TargetInvocationException)
        {
            throw new InputException($"{path}: cannot be loaded. {error.InnerException?.Message ?? error.Message}", error);
        }
    }
}
