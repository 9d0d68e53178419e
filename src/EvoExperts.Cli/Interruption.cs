using System.Runtime.InteropServices;

namespace EvoExperts.Cli;

/// <summary>Turns the first Ctrl+C, SIGTERM or hang-up into a cancellation. Ctrl+C again, later, ends the process at once.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private long firstSignal;

    public Interruption() => registrations = [.. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP }.Select(signal => PosixSignalRegistration.Create(signal, Handle))];

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        source.Dispose();
    }

    // One key press can arrive twice, from the terminal and through a launcher such as dotnet run.
    private void Handle(PosixSignalContext context)
    {
        if (!source.IsCancellationRequested)
            firstSignal = Environment.TickCount64;
        context.Cancel = context.Signal != PosixSignal.SIGINT || Environment.TickCount64 - firstSignal < 1000;
        source.Cancel();
    }
}
