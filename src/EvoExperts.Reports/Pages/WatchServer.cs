using System.Net;
using EvoExperts.Runs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace EvoExperts.Reports;

/// <summary>Serves a run's report on loopback, and nothing else.</summary>
internal sealed class WatchServer : IDisposable
{
    private readonly WebApplication server;
    private readonly Lock reading = new();
    private readonly string folder;
    private readonly SearchOptions code;
    private readonly string page;
    private Run run;
    private RunReport report;

    /// <summary>Port 0 takes any free one.</summary>
    public WatchServer(string folder, SearchOptions code, int port)
    {
        (this.folder, this.code, run) = (folder, code, Run.Open(folder, code));
        report = new RunReport(run);
        page = Page.Build(report.Title, "report", null);

        // The empty builder reads no settings, so no environment variable can add an address.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        server = builder.Build();
        server.Run(Answer);
        try
        {
            server.StartAsync().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            Dispose();
            throw new InputException($"--port: {port} cannot be used ({error.Message.TrimEnd('.')}). Name another, or 0 for any free one.", error);
        }
    }

    public string Address => server.Urls.First();

    public void Dispose()
    {
        ((IDisposable)server).Dispose();
        lock (reading)
            run.Dispose();
    }

    private async Task Answer(HttpContext context)
    {
        (HttpRequest request, HttpResponse response) = (context.Request, context.Response);
        (response.Headers.CacheControl, response.Headers.XContentTypeOptions, response.Headers.XFrameOptions) = ("no-store", "nosniff", "DENY");

        // A foreign name that resolves to loopback would let another site's script read the run.
        response.StatusCode = request.Host.Host is not ("127.0.0.1" or "localhost") ? StatusCodes.Status403Forbidden
            : !HttpMethods.IsGet(request.Method) ? StatusCodes.Status405MethodNotAllowed
            : request.Path != "/" && request.Path != "/data" ? StatusCodes.Status404NotFound : StatusCodes.Status200OK;
        if (response.StatusCode != StatusCodes.Status200OK)
            return;
        if (request.Path == "/")
        {
            response.ContentType = "text/html; charset=utf-8";
            await response.WriteAsync(page, context.RequestAborted);
        }
        else if (DataUnless(request.Query["known"]) is { } data)
        {
            (response.ContentType, response.Headers.ContentEncoding) = ("application/json", "gzip");
            await response.Body.WriteAsync(data, context.RequestAborted);
        }
        else
        {
            response.StatusCode = StatusCodes.Status204NoContent;
        }
    }

    private byte[]? DataUnless(string? known)
    {
        lock (reading)
        {
            try
            {
                return report.Stamp == known ? null : Page.Compress(report.Data());
            }
            catch (InputException)
            {
                // A failed read leaves its transaction open; a new connection starts clean.
                run.Dispose();
                report = new RunReport(run = Run.Open(folder, code));
                return null;
            }
        }
    }
}
