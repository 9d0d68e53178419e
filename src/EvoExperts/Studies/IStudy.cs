namespace EvoExperts.Studies;

/// <summary>Many runs of one network under each learning rule, and of a control without experts.</summary>
internal interface IStudy
{
    int Steps { get; }

    /// <summary>What was run, in a sentence.</summary>
    string About { get; }

    string ErrorMeaning { get; }

    RuleTrials[] Run(int threads);
}
