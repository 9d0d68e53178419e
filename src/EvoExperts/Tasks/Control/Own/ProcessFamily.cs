using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using System.Text;

namespace EvoExperts.Tasks;

/// <summary>
/// A process and all that it starts. A child whose parent has died is no longer in its tree, so on Linux the family is
/// also known by a mark in its environment variables, and by writing to the first one's stdout.
/// </summary>
internal sealed class ProcessFamily
{
    private const string Variable = "EVOEXPERTS_FAMILY";
    private const string Processes = "/proc";

    private readonly byte[] mark;
    private readonly string? pipe;

    /// <param name="start">Its stdout must be redirected.</param>
    public ProcessFamily(ProcessStartInfo start)
    {
        string name = $"{Guid.NewGuid():N}";
        mark = Encoding.ASCII.GetBytes($"{Variable}={name}");
        start.Environment[Variable] = name;
        First = Process.Start(start)!;
        if (OperatingSystem.IsLinux() && First.StandardOutput.BaseStream is PipeStream output)
            pipe = new FileInfo($"{Processes}/self/fd/{output.SafePipeHandle.DangerousGetHandle()}").LinkTarget;
    }

    public Process First { get; }

    /// <summary>Any thread may call it, also more than once.</summary>
    public void Kill()
    {
        Attempt(() => First.Kill(entireProcessTree: true));
        if (!OperatingSystem.IsLinux())
            return;

        foreach (string folder in Directory.EnumerateDirectories(Processes))
        {
            if (int.TryParse(Path.GetFileName(folder), out int id))
                Attempt(() => KillIfMember(folder, id));
        }
    }

    private static void Attempt(Action kill)
    {
        try
        {
            kill();
        }
        catch (Exception error) when (IsOfAProcessOutOfReach(error))
        {
            // It has ended meanwhile, or is another user's.
        }
    }

    private static bool IsOfAProcessOutOfReach(Exception error) =>
        error
            is IOException
                or UnauthorizedAccessException
                or ArgumentException
                or InvalidOperationException
                or Win32Exception
                or AggregateException;

    private void KillIfMember(string folder, int id)
    {
        bool writesToThePipe = pipe is not null && new FileInfo($"{folder}/fd/1").LinkTarget == pipe;
        bool isMember = writesToThePipe || File.ReadAllBytes($"{folder}/environ").AsSpan().IndexOf(mark) >= 0;
        if (!isMember || id == Environment.ProcessId)
            return;

        using Process member = Process.GetProcessById(id);
        member.Kill();
    }
}
