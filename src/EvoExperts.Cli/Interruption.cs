using System.Runtime.InteropServices;

namespace EvoExperts.Cli;

/// <summary>
/// Turns the first Ctrl+C, SIGTERM or hang-up into a cancellation. Ctrl+C again, later, ends the process at once.
/// </summary>
internal sealed class Interruption : IDisposable
{
    // One key press can arrive twice, from the terminal and through a launcher such as dotnet run.
    private const int EchoMilliseconds = 1000;

    // Windows allows about five seconds after its console is closed, and ends the process when the handler returns.
    private static readonly TimeSpan LongestFarewell = TimeSpan.FromSeconds(30);

    private readonly TaskCompletionSource done = new();
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private long firstSignal;

    public Interruption()
    {
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        registrations = [.. signals.Select(signal => PosixSignalRegistration.Create(signal, Handle))];
    }

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        done.TrySetResult();
        foreach (PosixSignalRegistration registration in registrations)
            registration.Dispose();
        source.Dispose();
    }

    private void Handle(PosixSignalContext context)
    {
        if (!source.IsCancellationRequested)
            firstSignal = Environment.TickCount64;

        long sinceFirst = Environment.TickCount64 - firstSignal;
        bool endsAtOnce = context.Signal == PosixSignal.SIGINT && sinceFirst >= EchoMilliseconds;
        context.Cancel = !endsAtOnce;
        source.Cancel();
        if (OperatingSystem.IsWindows() && context.Signal != PosixSignal.SIGINT)
            done.Task.Wait(LongestFarewell);
    }
}
