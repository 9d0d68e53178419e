using System.Text;

namespace EvoExperts.Cli;

/// <summary>A Windows console shows bytes in a code page of its own, and keeps the one that a program leaves behind.</summary>
internal sealed class ConsoleCodePage : IDisposable
{
    private readonly Encoding? before;

    public ConsoleCodePage(Encoding wanted)
    {
        if (!OperatingSystem.IsWindows())
            return;

        // Without these, .NET cannot name the console's own code page.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        before = Console.OutputEncoding;
        TrySet(wanted);
    }

    public void Dispose()
    {
        if (before is not null)
            TrySet(before);
    }

    private static void TrySet(Encoding encoding)
    {
        try
        {
            Console.OutputEncoding = encoding;
        }
        catch (IOException)
        {
            // A service has no console.
        }
    }
}
