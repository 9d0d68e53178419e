namespace EvoExperts.Readable;

/// <summary>Changes the curves and products of one expert.</summary>
internal static class TermMutations
{
    private const int MostDropped = 6;

    public static Node? ChooseTerms(RuleEditor editor)
    {
        Place place = editor.PoorExpert();
        return ExpertMutations.Install(editor, place, place.Node);
    }

    /// <summary>Takes away a few terms, so that others which overlap with them can take their place.</summary>
    public static Node? DropTerms(RuleEditor editor)
    {
        Place place = editor.PoorExpert();
        SeededRandom random = editor.Random;
        Formula[] formulas = [.. ((Leaf)place.Node).Formulas];
        int output = random.Next(formulas.Length);
        Bend[] parts = [.. formulas[output].Parts];
        if (parts.Length == 0)
            return null;

        int input = random.Pick(random.Pick(parts).Basis.Factors).Input;
        List<Bend> dropped = random.Sample(
            parts.Where(part => part.Basis.Reads(input)),
            random.Between(1, MostDropped)
        );
        formulas[output] = Formula.Of(formulas[output].Bias, parts.Except(dropped));

        // Classes are corrected step by step, and would start too far off.
        Node leaner = editor.Data.Classifies ? editor.Refitted(new Leaf(formulas), place.Rows) : new Leaf(formulas);
        return ExpertMutations.Install(editor, place, leaner);
    }

    /// <summary>A knot, or the levels in products, become a gate. Where bends mimic a border, the residuals no longer point to it.</summary>
    public static Node? SplitAtABend(RuleEditor editor)
    {
        Place place = editor.PoorExpert();
        EncodedRows data = editor.Data;
        IEnumerable<Bend> bends = ((Leaf)place.Node).Formulas.SelectMany(formula => formula.Bends);
        Factor[] factors =
        [
            .. bends
                .SelectMany(bend => bend.Basis.Factors)
                .Where(factor => factor.IsHinge || !data.IsNumber(factor.Input)),
        ];
        if (factors.Length == 0)
            return null;

        Factor chosen = editor.Random.Pick(factors);
        bool IsAlike(int input) =>
            (data.Features[input].Column, data.Features[input].Kind)
            == (data.Features[chosen.Input].Column, data.Features[chosen.Input].Kind);

        int[] levels = [.. factors.Select(factor => factor.Input).Distinct().Where(IsAlike)];
        Gate gate = chosen.IsHinge
            ? new ThresholdGate(chosen.Input, chosen.Knot)
            : new LevelGate([.. editor.Random.Sample(levels, editor.Random.Between(1, levels.Length)).Order()]);
        return ExpertMutations.Install(editor, place, new Fork(gate, [place.Node, place.Node]));
    }
}
