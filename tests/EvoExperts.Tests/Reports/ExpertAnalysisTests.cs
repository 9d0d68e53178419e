using EvoExperts.Reports;

namespace EvoExperts.Tests;

public class ExpertAnalysisTests
{
    [Fact]
    public void Report_SwitchedTask_NamesTheSwitch()
    {
        var problem = new GeneratedProblem(BuiltInTasks.Find("bit-switch"));
        Genome paper = problem.Adopt(Studies.PaperNetworks.TwoExperts().WithRule(LearningRule.OjaQ, null));
        JToken experts = new ExpertAnalysis(
            problem,
            problem.Train(paper, new TrainingPlan(1, 5000) { KeepsWeights = true }).Learner!.Genome.Trial(0),
            []
        ).Describe()[0]["experts"]!;
        Assert.Equal(
            ["x1 > 0", "x1 ≤ 0"],
            experts
                .Select(expert => ((string)expert["words"]!).Split("where ")[1].Split(" (")[0])
                .Order(StringComparer.Ordinal)
        );
    }
}
