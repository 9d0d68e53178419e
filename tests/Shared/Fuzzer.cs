using System.Diagnostics;
using System.Text;
using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Readable;
using EvoExperts.Runs;
using EvoExperts.Studies;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Testing;

/// <summary>Feeds damaged copies of good files to a reader, and uses whatever it accepts. Only a clear refusal may be thrown.</summary>
internal static class Fuzzer
{
    public static readonly string[] Readers = ["genome", "config", "table", "cells", "archive", "parquet", "model"];

    private static readonly string[] Pieces =
    [
        "\"",
        ",",
        ";",
        "\t",
        "\n",
        "\r",
        " ",
        "{",
        "}",
        "[",
        "]",
        ":",
        "null",
        "true",
        "-1",
        "0",
        "1",
        "7",
        "1e999",
        "1e308",
        "-1e308",
        "NaN",
        "99999999999999999999999",
        "\0",
        "\\",
        "'",
        "é",
        "\uFEFF",
        "\\ud800",
        "1,234",
        "3/4/2020",
        "@data",
        " km",
        "₹",
        "%",
        "+05:30",
        "18.00.00",
        "Total",
        "?",
        "#",
        "/*",
        "gating",
        "competitive",
        "input",
        "output",
        new('[', 80),
    ];

    public static (int Read, double SlowestSeconds) Run(string reader, int inputs, long seed)
    {
        (byte[][] samples, Action<byte[]> use) = reader switch
        {
            "genome" => (Texts(SmallGenome().ToJson(), PaperNetworks.TwoExperts().ToJson()), (Action<byte[]>)UseGenome),
            "config" => (
                Texts(
                    ConfigJson
                        .Write(
                            new SearchOptions
                            {
                                Task = "xor",
                                Time = TimeSpan.FromHours(1),
                                Separator = ";",
                            }
                        )
                        .ToString()
                ),
                UseConfig
            ),
            "model" => (Texts(SmallModel(), SmallReadableModel()), UseModel),
            "cells" => (AwkwardTables(), UseTable),
            "archive" => (Archives(), UseTable),
            "parquet" => (ParquetFiles(), UseTable),
            _ => (Tables(), UseTable),
        };
        var random = new SeededRandom(seed);
        (int read, double slowest) = (0, 0);
        for (int input = 0; input < inputs; input++)
        {
            byte[] damaged = Damage(random.Pick(samples), random);
            long start = Stopwatch.GetTimestamp();
            try
            {
                use(damaged);
                read++;
            }
            catch (Exception error) when (error is not InputException)
            {
                throw new InvalidOperationException(
                    $"Input {input} crashed the {reader} reader:\n{Encoding.UTF8.GetString(damaged)}",
                    error
                );
            }
            catch (InputException) { }

            slowest = Math.Max(slowest, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return (read, slowest);
    }

    private static byte[][] Texts(params string[] texts) => [.. texts.Select(Encoding.UTF8.GetBytes)];

    private static byte[][] Tables() =>
        [
            .. Texts(
                Synthetic.Mixed(12, 1),
                Synthetic.Regression(8, 5, 1).Replace(',', ';').Replace('.', ','),
                "Title\n\n1 2.5\t3\n4 5 6.5\n7 8 9\n1 1 1\n2 3 2\n",
                "a,b\n\"x,\"\"y\"\"\",1\n\"two\nlines\",2\nz,3\nz,4\n",
                "@relation r\n@attribute 'a b' numeric\n@attribute c {x,y}\n@data\n1,x\n?,y\n{0 3,1 y}\n4,'x'\n"
            ),
            Encoding.Unicode.GetBytes("\uFEFF" + Synthetic.Mixed(8, 2)),
            Workbook.Of(
                (
                    "Sheet",
                    [
                        ["a", "b"],
                        [1, 2.5],
                        [2, 3.5],
                        [4, 1.0],
                        [3, 0.5],
                    ]
                )
            ),
        ];

    private static byte[][] AwkwardTables()
    {
        static string Rows(Func<int, string> line) =>
            string.Concat(Enumerable.Range(1, 24).Select(row => line(row) + "\n"));

        return Texts(
            "way,price,zip,y\n" + Rows(row => $"{row * 7} km,\"₹{row},25,000\",0{row % 3}1,{row % 5}") + "Total,,,50\n",
            "day;time;at;y;;,,\n"
                + Rows(row => $"{45_000 + row};{row - 1}.00.00;2020-01-{row} 7:15+0{row % 4};{row},5;;,"),
            "North\na,b,c\n"
                + Rows(row => $"{row % 7}%,Stone.,{(row % 2 == 0 ? "TRUE" : "false")}")
                + "South\na,b,c\n1%,stone,true\n",
            "@relation r\n@attribute 'it\\'s' date \"dd/MM/yyyy HH:mm\"\n@attribute y real\n@data\n"
                + Rows(row => $"'{row}/02/2020 10:30',{row % 4},{{2}} % note")
        );
    }

    private static byte[][] Archives() =>
        [
            Packed.Gzip(Synthetic.Mixed(12, 1)),
            [.. Packed.Gzip(Synthetic.Mixed(6, 1)), .. Packed.Gzip(Synthetic.Mixed(6, 2))],
            Packed.Zip(("notes.txt", "read me"), ("rows.csv", Synthetic.Mixed(12, 1))),
        ];

    private static byte[][] ParquetFiles() =>
        [
            Packed.Parquet(Parquet.CompressionMethod.None),
            Packed.Parquet(Parquet.CompressionMethod.Snappy),
            Packed.Parquet(Parquet.CompressionMethod.Zstd),
        ];

    private static byte[] Damage(byte[] sample, SeededRandom random)
    {
        List<byte> bytes = [.. sample];
        for (int edits = random.Between(1, 3); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count),
                length = Math.Min(bytes.Count - at, (int)random.LogUniform(1, 60));
            switch (random.Next(8))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes.RemoveRange(at, random.Chance(0.1) ? bytes.Count - at : length);
                    break;
                case 2:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 3:
                    bytes.InsertRange(at, Encoding.UTF8.GetBytes(random.Pick(Pieces)));
                    break;
                default:
                    ReplaceNumber(bytes, at, random.Chance(0.6) ? $"{random.Next(12)}" : random.Pick(Pieces));
                    break;
            }
        }

        return [.. bytes];
    }

    // This keeps most files well-formed, and so reaches the checks behind the syntax.
    private static void ReplaceNumber(List<byte> bytes, int from, string piece)
    {
        int start = bytes.FindIndex(from, letter => char.IsAsciiDigit((char)letter));
        if (start < 0)
            return;
        bytes.RemoveRange(
            start,
            bytes.Skip(start).TakeWhile(letter => char.IsAsciiDigit((char)letter) || letter == '.').Count()
        );
        bytes.InsertRange(start, Encoding.UTF8.GetBytes(piece));
    }

    private static Genome SmallGenome() =>
        new(
            [
                new(0, NeuronRole.Input) { Name = "x" },
                new(1, NeuronRole.Hidden) { Rule = LearningRule.Em },
                new(2, NeuronRole.Hidden),
                new(3, NeuronRole.Output, Activation.Tanh) { Slope = 2, Bias = 0.5 },
            ],
            [
                new(0, 1, Weight: 0.25),
                new(1, 2, LinkLabel.Competitive),
                new(1, 3, LinkLabel.Gating),
                new(0, 3),
                new(3, 2) { Delay = 7 },
            ],
            new LearningGenes { Decay = 0.001, Adaptive = true }
        );

    private static string SmallReadableModel()
    {
        Problem source = Prepare(Encoding.UTF8.GetBytes("a,b,y\n1,p,2\n0,q,3\n1,q,5\n0,p,1\n"), lags: 0);
        var problem = new BentRuleProblem(source, ReadableEncoding.For(source));
        var bent = new Formula(1, [])
        {
            Bends = [new Bend(new Basis(new Factor(0, Shape.Above, 0.5), new Factor(1)), 2)],
        };
        var rules = new Fork(new ThresholdGate(0, 0.5), [new Leaf([bent]), new Leaf([Formula.Zero])]);
        Model model = ReadableModel.OfRaw(problem, rules).Build();
        model.Facts = new RuleFacts(
            [0.5, 0.5],
            new Scores(Models.Measure.Rmse, 1, 4) { Interval = (0.5, 2) },
            Stability: 1
        );
        return ModelJson.Write(model).ToString();
    }

    private static string SmallModel()
    {
        Problem problem = Prepare(Encoding.UTF8.GetBytes("a,b,y\n1,p,2\n0,q,3\n1,q,5\n0,p,1\n"), lags: 1);
        Genome linear = problem.Linear(LearningGenes.Paper);
        var remembering = new Genome(linear.Neurons, [.. linear.Links, linear.Links[0] with { Delay = 1 }]);
        Learner learner = problem.Train(remembering, new TrainingPlan(1, 4, Stage.Final)).Learner!;
        return ModelJson.Write(ModelAssembly.Assemble(problem, [(learner, 1)], learner)).ToString();
    }

    private static Problem Prepare(byte[] bytes, int lags)
    {
        (RowEncoder encoder, RawTable rows) = DataProblems.Prepare(
            TableReader.Read(
                new MemoryStream(bytes),
                "table",
                new ReadOptions { SkipsBadRows = bytes.Length % 3 == 0 }
            ),
            new ColumnChoices
            {
                IsStream = lags > 0,
                Lags = lags,
                Horizon = lags > 0 && bytes.Length % 4 == 0 ? 2 : 0,
            },
            []
        );
        return DataProblems.Create(encoder, rows, null);
    }

    private static void UseGenome(byte[] bytes)
    {
        Genome genome = Genome.Parse(Encoding.UTF8.GetString(bytes));
        using var network = new LaneNetwork(GenomeCodec.Decode(genome.Bytes), Loss.Squared, 1);
        network.Learn(Batch.OfRow(new float[genome.Neurons.Length]), 0.01);
    }

    private static void UseConfig(byte[] bytes)
    {
        SearchOptions options = ConfigJson.Read(JsonField.Parse(Encoding.UTF8.GetString(bytes)));
        OptionChecks.Check(options);
        _ = options.Reading;
    }

    private static void UseModel(byte[] bytes)
    {
        Model model = ModelJson.Read(JsonField.Parse(Encoding.UTF8.GetString(bytes)));
        if (model.IsReadable)
            Description.OfRules(model);

        model.Predict(new double[model.Inputs.Count]);
        model.Learn(new double[model.Inputs.Count], new double[model.Encoder.Schema.Targets.Length]);
    }

    private static void UseTable(byte[] bytes)
    {
        Problem problem = Prepare(bytes, lags: bytes.Length % 2);
        EncoderJson.Read(JsonField.Parse(EncoderJson.Write(problem.Encoder).ToString()));
        if (!Array.TrueForAll(problem.Scored.Samples, float.IsFinite))
            throw new InvalidOperationException("A table was encoded to a number that is not finite.");
    }
}
