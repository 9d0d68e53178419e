using static EvoExperts.Tests.Reading;

namespace EvoExperts.Tests;

/// <summary>Rows that are no data, that are wrong, or that give each other away.</summary>
public sealed class RowTests
{
    private static readonly string[] Rows = Cells(30, row =>
        $"{(row % 2 == 0 ? "oak" : "elm")},{10 + (row * 7 % 31)},{row * 11 % 37}.5"
    );
    private static readonly string Clean = Lines("tree,age,height", Rows);

    [Theory]
    [InlineData("South region\ntree,age,height", "lines 12 to 13")]
    [InlineData("South region,,\n,,\nTREE,Age,height", "lines 12, 14")]
    [InlineData("tree,age,height", "line 12")]
    public void Table_ASecondHeading_IsSkippedWithANotice(string heading, string lines)
    {
        Reading read = Of(Lines("tree,age,height", [.. Rows[..10], heading, .. Rows[10..]]));

        Assert.Equal(Of(Clean).Rows.Inputs, read.Rows.Inputs);
        read.AssertNotice(lines, "starts again");
    }

    [Theory]
    [InlineData("Total,{0},{1}", "line 32")]
    [InlineData("Grand total:,,{1}", "line 32")]
    [InlineData("all trees,{0},{1}", "line 32")]
    [InlineData(",,{1}", "line 32")]
    [InlineData("Sum,{0},{1}\nAverage,24.7,18.3", "lines 32 to 33")]
    [InlineData("Source: a made-up survey", "line 32")]
    public void Table_TotalsOrANoteAtItsEnd_AreLeftOutWithANotice(string end, string lines)
    {
        Reading clean = Of(Clean);
        Reading read = Of(Clean + string.Format(null, end, clean.Rows.Inputs[1].Sum(), clean.Rows.Targets[0].Sum()));

        Assert.Equal(clean.Input.Levels, read.Input.Levels);
        Assert.Equal(clean.Rows.Targets, read.Rows.Targets);
        read.AssertNotice(lines);
    }

    [Theory]
    [InlineData("Average")]
    [InlineData("Total Recall")]
    public void Table_ALastRowThatIsOnlyNamedLikeASummary_IsKept(string name) =>
        Assert.Equal(31, Of(Clean + $"{name},12,3.5\n").Rows.Rows);

    [Fact]
    public void Table_Subtotals_AreLeftOutWithANotice()
    {
        double[] heights = Of(Clean).Rows.Targets[0];
        string Total(string label, Range rows) => $"{label},,{Words.Exact(heights[rows].Sum())}";
        string[] rows =
        [
            .. Rows[..10],
            Total("North total", ..10),
            .. Rows[10..],
            Total("South total", 10..),
            Total("Total", ..),
        ];
        Reading read = Of(Lines("tree,age,height", rows));

        Assert.Equal(Of(Clean).Rows.Inputs, read.Rows.Inputs);
        read.AssertNotice("lines 12, 33 to 34");
    }

    [Fact]
    public void Table_ASecondHeaderInAnotherOrder_IsFollowed()
    {
        IEnumerable<string> reversed = Rows[10..].Select(row => string.Join(',', row.Split(',').Reverse()));
        Reading read = Of(Lines("tree,age,height", [.. Rows[..10], "height,age,tree", .. reversed]));

        Assert.Equal(Of(Clean).Rows.Inputs, read.Rows.Inputs);
        Assert.Equal(Of(Clean).Rows.Targets, read.Rows.Targets);
    }

    [Fact]
    public void Target_SlipsAtBothEnds_DoNotExcuseEachOther() =>
        OfTarget([.. Cells(50, row => $"{55 + (row * 7 % 11)}"), "0.6", "565.6"]).AssertNotice("lines 52 to 53");

    [Fact]
    public void Target_AStreamThatShifts_KeepsItsNewLevelButNotASpike()
    {
        double[] values = [.. Enumerable.Range(0, 400).Select(row => row * 7 % 11 * 1.0), 500, 501, 502];
        values[100] = -900;

        Extent tame = WildTargets.TameExtentOfStream(values)!;

        Assert.Equal((0, 502), (tame.Low, tame.High));
    }

    [Fact]
    public void Group_OneThatHoldsMostRows_IsNeverHoldout()
    {
        for (int huge = 0; huge < 20; huge++)
        {
            int Patient(int row) => row < 100 ? row % 20 : huge;
            string text = Lines("patient,x,y", Cells(400, row => $"p{Patient(row)},{Noise(row)},{Noise(-row)}"));

            Assert.InRange(HoldoutSplit.Of(Of(text, new(Group: "patient")).Rows).Length, 10, 80);
        }
    }

    [Fact]
    public void Table_PaddedWithStrayCommas_LosesOnlyThose()
    {
        IEnumerable<string> padded = Rows.Select(
            (row, at) => row.Replace(',', ';').Replace('.', ',') + ";;" + new string(',', at % 3)
        );
        Reading read = Of(Lines("tree;age;height;;,,,", [.. padded, ";;;;,,,"]));

        Assert.Equal(Of(Clean).Rows.Targets, read.Rows.Targets);
        read.AssertNotice("column 5", "stray commas");
    }

    [Fact]
    public void Table_BadRows_AreRefusedOrSkippedByLine()
    {
        string text = Lines("tree,age,height", [.. Rows[..5], "oak,3", .. Rows[5..9], "elm,old,2", .. Rows[9..]]);
        Reading read = Of(text, options: new() { SkipsBadRows = true });

        AssertRefused(() => Of(text), "line 7", "--skip-bad-rows");
        Assert.Equal(Of(Clean).Rows.Inputs, read.Rows.Inputs);
        Assert.Collection(
            read.Notices,
            notice => AssertSays(notice, "line 7."),
            notice => AssertSays(notice, "line 12.")
        );
    }

    [Theory]
    [InlineData("999999")]
    [InlineData("-400")]
    [InlineData("450")]
    public void Target_OneThatIsMistyped_IsLeftOutByLineUnlessAskedFor(string slip)
    {
        string[] cells = [.. Cells(50, row => $"{40 + (row * 7 % 41)}"), slip];
        Reading read = OfTarget(cells);

        Assert.Equal(50, read.Rows.Rows);
        read.AssertNotice("line 52", slip, "--use");
        Assert.Equal(51, OfTarget(cells, new(Use: "y")).Rows.Rows);
    }

    [Fact]
    public void Target_ALongTailOrRareEvents_AreKept()
    {
        int trimmed = Enumerable
            .Range(1, 100)
            .Count(seed =>
            {
                var random = new SeededRandom(seed);
                double[] tail = [.. Enumerable.Range(0, 300).Select(_ => Math.Exp(1.5 * random.NextNormal()))];
                return WildTargets.TameExtent(tail)!.High < tail.Max();
            });

        Assert.InRange(trimmed, 0, 2);
        Assert.Equal(900, WildTargets.TameExtent([.. new double[200], 300, 900, 40])!.High);
    }

    [Theory]
    [InlineData("copy")]
    [InlineData("scaled")]
    [InlineData("logarithm")]
    public void Input_TheTargetInAnotherForm_IsNamed(string form)
    {
        double Leak(double y) =>
            form == "copy" ? y
            : form == "scaled" ? 3 - (1.2 * y)
            : Math.Log(y);

        Of(
                MadeUp.Csv("a,leak,y", 60, 1, random =>
                    random.NextDouble() is var y ? [random.NextDouble(), Leak(y), y] : []
                )
            )
            .AssertNotice("'leak' gives the target 'y' away", "--ignore");
    }

    [Fact]
    public void Input_FilledForOneClassOnly_IsNamedButAGoodPredictorIsNot()
    {
        Of(
                Lines(
                    "a,refund,y",
                    Cells(60, row =>
                        $"{Noise(row)},{(row % 3 == 0 ? Noise(-row) : "")},{(row % 3 == 0 ? "left" : "stayed")}"
                    )
                )
            )
            .AssertNotice("'refund' gives");
        Assert.Empty(
            Of(MadeUp.Csv("a,y", 60, 1, random => random.NextDouble() is var a ? [a, a > 0.5 ? 1 : 0] : [])).Notices
        );
    }

    [Fact]
    public void Copies_OfRandomLabels_AreHeldOutTogether()
    {
        string[] distinct = MadeUp
            .Csv("a,b,c,d,e,f,y", 100, 1, random =>
                [.. Enumerable.Range(0, 6).Select(_ => random.NextNormal()), random.Next(2)]
            )
            .Split('\n');
        string text = Lines(distinct[0], Enumerable.Repeat(distinct[1..], 4).SelectMany(rows => rows));
        Reading read = Of(text);

        read.AssertNotice("300 of 400 rows");
        AssertGroupsStayTogether(read.Rows, groupOf: row => row % 100);
    }

    [Fact]
    public void Copies_ThatChanceExplains_AreNoGroups()
    {
        Reading read = Of(
            MadeUp.Csv("a,b,c,y", 500, 1, random => [random.Next(3), random.Next(3), random.Next(4), random.Next(2)])
        );

        Assert.Null(read.Rows.Groups);
        Assert.Empty(read.Notices);
    }

    [Fact]
    public void Group_ANamedColumn_IsNoInputAndStaysInOneFold()
    {
        string text = Lines(
            "patient,x,y",
            Cells(300, row => $"9007199254740{990 + (row % 30)},{Noise(row)},{Noise(-row)}")
        );
        Reading read = Of(text, new(Group: "patient"), new() { Verbatim = "patient" });

        Assert.Equal(["x"], read.Schema.Inputs.Select(input => input.Name));
        Assert.Equal(30, read.Rows.Groups!.Distinct().Count());
        AssertGroupsStayTogether(read.Rows, groupOf: row => row % 30);
    }

    [Fact]
    public void Estimate_RowsThatShareTheirLuck_HasAWiderInterval()
    {
        string text = Lines("patient,x,y", Cells(600, row => $"p{row % 60},{Noise(row)},{Noise(row % 60)}"));
        double Width(ColumnChoices choices)
        {
            (RowEncoder encoder, RawTable rows) = DataProblems.Prepare(Tables.Read(text), choices, []);
            Problem problem = DataProblems.Create(encoder, rows, null);
            (double low, double high) = new Estimator(problem, reference: null).Of(new float[600]).Interval!.Value;
            return high - low;
        }

        Assert.InRange(Width(new(Group: "patient")) / Width(new(Ignore: "patient")), 2, 6);
    }

    [Fact]
    public void Screening_AWideTable_FindsTheFewColumnsThatMatterAndNoneInNoise()
    {
        static Problem Wide(Func<double[], double> signal)
        {
            double[] Row(SeededRandom random)
            {
                double[] x = [.. Enumerable.Range(0, 400).Select(_ => random.NextNormal())];
                return [.. x, signal(x) + (0.2 * random.NextNormal())];
            }

            string header = string.Join(',', Enumerable.Range(0, 401).Select(at => $"g{at}"));
            return MadeUp.ProblemOf(MadeUp.Csv(header, 150, 1, Row));
        }

        Problem sparse = Wide(x => (3 * x[7]) + (x[300] * x[300]));

        Assert.Equal([7, 300], sparse.ScreenedColumns.Order());
        Assert.Equal(["g7", "g300"], Readable.ReadableEncoding.For(sparse).Features.Select(input => input.Name));
        Assert.Empty(Wide(_ => 0).ScreenedColumns);
    }

    private static void AssertGroupsStayTogether(RawTable rows, Func<int, int> groupOf)
    {
        int[] holdoutRows = HoldoutSplit.Of(rows);
        int[] open = HoldoutSplit.SearchRowsOf(rows.RankedByTarget, holdoutRows);
        Folds search = Folds.Stratified(open, rows.Rows, foldCount: 8, repeats: 2, seed: 1, rows.Groups);
        Folds refit = Folds.HoldingOutOnly(holdoutRows, rows.Rows, lanes: 16, seed: 1, rows.Groups);

        Assert.Equal(rows.Rows / 5, holdoutRows.Length);
        Assert.Empty(holdoutRows.Select(groupOf).Intersect(open.Select(groupOf)));
        Assert.All(open.GroupBy(groupOf), group =>
            Assert.Single(group.DistinctBy(row => search.Masks.PatternOfRow[row]))
        );
        Assert.All(holdoutRows.GroupBy(groupOf), group =>
            Assert.Single(group.DistinctBy(row => refit.Masks.PatternOfRow[row]))
        );
    }
}
