using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>Serves a run's report on loopback, and nothing else.</summary>
public sealed class WatchServer : IDisposable
{
    private readonly WebApplication server;
    private readonly Lock reading = new();
    private readonly string page;
    private readonly string folder;
    private readonly WatchedRun run;

    /// <summary>Opens the run as <see cref="SearchRun.Open"/> does. Port 0 takes any free one.</summary>
    /// <exception cref="InputException">The run or the port cannot be used.</exception>
    public WatchServer(string folder, SearchOptions? options = null, int port = 0)
    {
        Limits.Require("--port", port, 0, IPEndPoint.MaxPort);
        this.folder = folder;
        run = new WatchedRun(folder, options);
        page = Page.Build(run.Title, "report", data: null);

        // The empty builder reads no settings, so no environment variable can add an address.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        server = builder.Build();
        server.Run(Answer);

        try
        {
            server.StartAsync().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            Dispose();
            string cause = error.Message.TrimEnd('.');
            string message = $"--port: {port} cannot be used ({cause}). Name another, or 0 for any free one.";
            throw new InputException(message, error);
        }
    }

    /// <summary>Such as http://127.0.0.1:5000. The page there follows the run as it goes on.</summary>
    public string Address => server.Urls.First();

    /// <summary>Stops serving.</summary>
    public void Dispose()
    {
        ((IDisposable)server).Dispose();
        lock (reading)
            run.Dispose();
    }

    private static int StatusFor(HttpRequest request)
    {
        // A foreign name that resolves to loopback would let another site's script read the run.
        if (request.Host.Host is not ("127.0.0.1" or "localhost"))
            return StatusCodes.Status403Forbidden;
        if (!HttpMethods.IsGet(request.Method))
            return StatusCodes.Status405MethodNotAllowed;
        if (request.Path.Value is not ("/" or "/data" or "/activity"))
            return StatusCodes.Status404NotFound;

        return StatusCodes.Status200OK;
    }

    private async Task Answer(HttpContext context)
    {
        HttpRequest request = context.Request;
        HttpResponse response = context.Response;
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.XFrameOptions = "DENY";

        response.StatusCode = StatusFor(request);
        if (response.StatusCode != StatusCodes.Status200OK)
            return;

        if (request.Path == "/")
        {
            response.ContentType = "text/html; charset=utf-8";
            await response.WriteAsync(page, context.RequestAborted);
            return;
        }

        JObject? data = request.Path == "/data" ? DataUnless(request.Query["known"]) : SearchActivity.Of(folder);
        if (data is null)
        {
            response.StatusCode = StatusCodes.Status204NoContent;
            return;
        }

        response.ContentType = "application/json";
        response.Headers.ContentEncoding = "gzip";
        await response.Body.WriteAsync(Page.Compress(data), context.RequestAborted);
    }

    private JObject? DataUnless(string? known)
    {
        lock (reading)
            return run.DataUnless(known);
    }
}
