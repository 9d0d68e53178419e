using EvoExperts.Reports;

namespace EvoExperts.Tests;

[Collection(nameof(FinishedRuns))]
public class WatchServerTests(FinishedRuns runs)
{
    [Fact]
    public async Task Watch_ForeignHostOrWrite_IsRefused()
    {
        using var server = new WatchServer(runs.Numbers, new SearchOptions(), port: 0);
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false })
        {
            BaseAddress = new Uri(server.Address),
        };
        async Task<int> Status(HttpMethod method, string path, string? host = null) =>
            (int)
                (await client.SendAsync(new HttpRequestMessage(method, path) { Headers = { Host = host } })).StatusCode;
        Assert.StartsWith("http://127.0.0.1:", server.Address, StringComparison.Ordinal);
        Assert.Equal((200, 200), (await Status(HttpMethod.Get, "/"), await Status(HttpMethod.Get, "/data")));
        Assert.Equal(
            (403, 405, 404),
            (
                await Status(HttpMethod.Get, "/data", "example.invalid"),
                await Status(HttpMethod.Post, "/"),
                await Status(HttpMethod.Get, "/run.db")
            )
        );
    }
}
