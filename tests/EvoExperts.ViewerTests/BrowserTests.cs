using System.Collections.Concurrent;
using PuppeteerSharp;

namespace EvoExperts.Tests;

/// <summary>A test with a real headless Chromium. It fails if a page logs an error, or asks for anything but itself.</summary>
public abstract class BrowserTests : IAsyncLifetime
{
    protected static readonly string[] Small = ["--population", "12", "--steps", "800", "--max-parameters", "200"];

    private readonly ConcurrentQueue<string> problems = [];
    private IBrowser browser = null!;

    internal Scratch Folder { get; } = new();

    public async Task InitializeAsync() =>
        browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Environment.GetEnvironmentVariable("CHROMIUM") ?? "/usr/bin/chromium",
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-component-update",
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                ],
            }
        );

    public async Task DisposeAsync()
    {
        await browser.DisposeAsync();
        Folder.Dispose();
        Assert.Empty(problems);
    }

    protected static Task<string> TextOf(IPage page, string id) =>
        page.EvaluateExpressionAsync<string>($"document.getElementById('{id}').textContent");

    protected static Task<int> CountOf(IPage page, string selector) =>
        page.EvaluateExpressionAsync<int>($"document.querySelectorAll('{selector}').length");

    protected static Task<string[]> TextsOf(IPage page, string selector) =>
        page.EvaluateExpressionAsync<string[]>(
            $"[...document.querySelectorAll('{selector}')].map(one => one.textContent)"
        );

    protected Task<IPage> OpenSearch(params string[] flags)
    {
        Tool.Run(["evolve", "--out", Folder["run"], .. flags]).Succeeded();
        return OpenReport(Folder["run"]);
    }

    protected Task<IPage> OpenReport(string run) => OpenFile((string)Tool.Json("report", run)["file"]!);

    protected Task<IPage> OpenFile(string path) => Open(new Uri(path).AbsoluteUri);

    protected async Task<IPage> Open(string address)
    {
        IPage page = await browser.NewPageAsync();
        page.Console += (_, console) => Note(console.Message.Type == ConsoleType.Error, console.Message.Text);
        page.PageError += (_, error) => Note(true, error.Message);
        page.Dialog += (_, dialog) => Note(true, dialog.Dialog.Message);
        page.Request += (_, sent) =>
            Note(
                !sent.Request.Url.StartsWith(address, StringComparison.Ordinal)
                    && !sent.Request.Url.StartsWith("data:", StringComparison.Ordinal)
                    && !sent.Request.Url.StartsWith("blob:", StringComparison.Ordinal),
                sent.Request.Url
            );
        await page.GoToAsync(address);
        await page.WaitForSelectorAsync("body[data-ready]");
        return page;
    }

    private void Note(bool isProblem, string what)
    {
        if (isProblem)
            problems.Enqueue(what);
    }
}
