namespace EvoExperts.Testing;

internal static class Repository
{
    private static readonly string Root = FindRoot(AppContext.BaseDirectory);

    public static string At(string path) => Path.Combine(Root, path);

    public static void CopyFolder(string from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (string file in Directory.GetFiles(At(from)))
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)));
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "EvoExperts.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
