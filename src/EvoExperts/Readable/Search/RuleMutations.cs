using EvoExperts.Evolution;

namespace EvoExperts.Readable;

/// <summary>Every mutation of rules, and how often it is tried.</summary>
internal static class RuleMutations
{
    /// <summary>Those that any experts allow.</summary>
    public static readonly MutationTable<RuleEditor, Node> OfAnyRules = new(
        new("split expert", ExpertMutations.Split, 20),
        new("split anew", ExpertMutations.SplitAnew, 8),
        new("split above", ExpertMutations.SplitAbove, 5),
        new("merge experts", ExpertMutations.Merge, 6),
        new("remove branch", At(_ => true, ExpertMutations.RemoveBranch), 8),
        new("raise gate", At(fork => fork.Branches.Any(branch => branch is Fork), ExpertMutations.RaiseGate), 3),
        new("move threshold", At(fork => fork is { Gate: ThresholdGate }, ExpertMutations.MoveThreshold), 12),
        new("choose inputs", ExpertMutations.ChooseInputs, 8),
        new("drop input", ExpertMutations.DropInput, 3),
        new("start competition", GateMutations.StartCompetition, 2),
        new("flatten gates", At(fork => fork.Experts <= GateMutations.MostMembers, GateMutations.Flatten), 2),
        new("tilt threshold", At(fork => fork is { Gate: ThresholdGate }, GateMutations.Tilt), 3),
        new("retrain gate", At(fork => fork is { Gate: ScoreGate }, GateMutations.Retrain), 10),
        new("straighten gate", At(fork => fork is { Gate: ScoreGate }, ExpertMutations.Straighten), 5),
        new(
            "add member",
            At(
                fork => fork is { Gate: ScoreGate, Branches.Length: < GateMutations.MostMembers },
                GateMutations.AddMember
            ),
            3
        )
    );

    public static readonly MutationTable<RuleEditor, Node> OfBentRules = new([
        .. OfAnyRules.All,
        new("choose terms", TermMutations.ChooseTerms, 60),
        new("drop terms", TermMutations.DropTerms, 25),
        new("rotate gates", At(fork => fork.Branches.Any(branch => branch is Fork), ExpertMutations.RotateGates), 10),
        new("split at a bend", TermMutations.SplitAtABend, 12),
    ]);

    /// <summary>A mutation of any one gate that suits it.</summary>
    private static Func<RuleEditor, Node?> At(Func<Fork, bool> suits, Func<RuleEditor, Fork, Place, Node?> mutate) =>
        editor =>
            editor.AnyPlace(node => node is Fork fork && suits(fork)) is { Node: Fork chosen } place
                ? mutate(editor, chosen, place)
                : null;
}
