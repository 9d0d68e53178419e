using System.IO.Compression;
using System.Net;
using System.Reflection;
using System.Text;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

internal static class Assets
{
    public static string Text(string name) => Text(typeof(Assets).Assembly, name);

    public static string Plotly() => OfPlotly(".min.js");

    /// <summary>Those that plotly.js comes with, and those of what it bundles.</summary>
    public static string PlotlyNotices() => Text("plotly-notices.txt") + "\n" + OfPlotly(".LICENSE.txt");

    private static string OfPlotly(string ending)
    {
        Assembly plotly = typeof(global::Plotly.NET.Chart).Assembly;
        string[] resources = plotly.GetManifestResourceNames();
        return Text(plotly, resources.Single(name => name.EndsWith(ending, StringComparison.Ordinal)));
    }

    private static string Text(Assembly assembly, string name)
    {
        using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}

/// <summary>
/// A page that needs nothing but itself. Its data is compressed and in base64, so no user's text is ever part of its
/// markup.
/// </summary>
internal static class Page
{
    private const string Policy =
        "default-src 'none'; "
        + "script-src 'unsafe-inline'; "
        + "style-src 'unsafe-inline'; "
        + "img-src data: blob:; "
        + "connect-src 'self'";

    private static readonly string[] SharedScripts = ["page.js", "charts.js", "saving.js"];
    private static readonly string[] PartsOfTheReport =
    [
        "rules.js",
        "scenes.js",
        "episode.js",
        "predictions.js",
        "evaluation.js",
        "champion.js",
        "history.js",
        "watch.js",
    ];

    /// <summary>Without <paramref name="data"/>, the page asks its server.</summary>
    public static string Build(string title, string name, JObject? data)
    {
        string safeTitle = WebUtility.HtmlEncode(Words.Printable(title));
        string style = Assets.Text("page.css");
        string body = Assets.Text(name + ".html");
        string packedData = data is null ? "" : Convert.ToBase64String(Compress(data));
        string[] scripts = [.. SharedScripts, .. name == "report" ? PartsOfTheReport : [], name + ".js"];
        string script = string.Concat(scripts.Select(Assets.Text));

        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <link rel="icon" href="data:,">
            <title>{safeTitle}</title>
            <style>{style}</style>
            </head>
            <body>
            {body}
            <details class="note">
            <summary>Licences of the code in this page</summary>
            <pre class="wide">{WebUtility.HtmlEncode(Assets.PlotlyNotices())}</pre>
            </details>
            <script id="data" type="text/plain">{packedData}</script>
            <script>{Assets.Plotly()}</script>
            <script>{script}</script>
            </body>
            </html>

            """;
    }

    public static byte[] Compress(JObject data)
    {
        byte[] json = Encoding.UTF8.GetBytes(data.ToString(Formatting.None));

        using var bytes = new MemoryStream();
        using (var zip = new GZipStream(bytes, CompressionLevel.Optimal))
            zip.Write(json);

        return bytes.ToArray();
    }
}
