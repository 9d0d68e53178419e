namespace EvoExperts.Reports;

/// <summary>Pages, each the text of one HTML file that works offline.</summary>
public static class Report
{
    /// <summary>A run's report. It trains the champion once more, and may search briefly for rules.</summary>
    public static string Of(SearchRun run)
    {
        ArgumentNullException.ThrowIfNull(run);
        var report = new RunReport(run.Run);
        return Page.Build(report.Title, "report", run.Read(report.Data));
    }

    /// <summary>The paper's figures.</summary>
    public static string Of(StudyResult study)
    {
        ArgumentNullException.ThrowIfNull(study);
        return StudyPage.Build(study.Study, study.Results);
    }

    /// <summary>The runs' scores by their settings, and their courses.</summary>
    public static string Of(Comparison comparison)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        return ComparisonPage.Build(comparison);
    }
}
