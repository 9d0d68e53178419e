using System.Globalization;

namespace EvoExperts.Tests;

public enum Soil
{
    clay,
    loam,
    sand,
}

public sealed record Plot(int Id, float? Rain, Soil Soil, DateOnly Sown, string Crop);

/// <summary>One small search on a file, and the same rows as records.</summary>
public sealed class Crops : IDisposable
{
    private readonly Scratch folder = new();

    public Crops()
    {
        File = folder.Write("rows.csv", Synthetic.Mixed(150, seed: 1));
        Plots = [.. System.IO.File.ReadLines(File).Skip(1).Select(line => Parse(line.Split(',')))];
        Result = Search.Run(Small with { Data = File, Out = folder["run"] });
    }

    public static SearchOptions Small =>
        new()
        {
            Generations = 2,
            Population = 6,
            Steps = 400,
            MaxParameters = 200,
            FinalRounds = "2",
        };

    public string File { get; }

    public Plot[] Plots { get; }

    public SearchResult Result { get; }

    public void Dispose() => folder.Dispose();

    private static Plot Parse(string[] cells) =>
        new(
            (int)Commands.Number(cells[0]),
            cells[1] == "NA" ? null : (float)Commands.Number(cells[1]),
            Enum.Parse<Soil>(cells[2]),
            DateOnly.Parse(cells[3], CultureInfo.InvariantCulture),
            cells[4]
        );
}

[CollectionDefinition(nameof(Crops))]
public sealed class SharesCrops : ICollectionFixture<Crops>;
