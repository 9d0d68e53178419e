using System.Text.RegularExpressions;

namespace EvoExperts.Tests;

public sealed partial class ManualLinkTests
{
    [Fact]
    public void Links_OfEveryPage_LeadToAFileAndItsHeading()
    {
        string[] pages =
        [
            Repository.At("README.md"),
            Repository.At("CONTRIBUTING.md"),
            .. Directory.GetFiles(Repository.At("docs"), "*.md"),
        ];
        (string Page, Match Link)[] links =
        [
            .. pages.SelectMany(page => LocalLink().Matches(File.ReadAllText(page)), (page, link) => (page, link)),
        ];

        Assert.NotEmpty(links);
        Assert.All(links, one => AssertLeadsSomewhere(one.Page, one.Link));
    }

    private static void AssertLeadsSomewhere(string page, Match link)
    {
        string file = link.Groups["file"].Value;
        string target = file == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, file);

        Assert.True(Path.Exists(target));
        if (link.Groups["anchor"] is { Success: true } anchor)
            Assert.Contains(anchor.Value, Heading().Matches(File.ReadAllText(target)).Select(AnchorOf));
    }

    // As GitHub makes it.
    private static string AnchorOf(Match heading) =>
        Punctuation().Replace(heading.Groups[1].Value, "").Replace(' ', '-').ToLowerInvariant();

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex LocalLink();

    [GeneratedRegex(@"^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
