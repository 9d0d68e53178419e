using System.Globalization;
using System.Text;

namespace EvoExperts.Testing;

/// <summary>Synthetic tables as CSV text.</summary>
internal static class Synthetic
{
    /// <summary>Two regimes, each with a curve and a product of its own, and noise with a spread of 0.1. It needs five inputs.</summary>
    public static string Regression(int rows, int inputs, int seed)
    {
        var random = new SeededRandom(seed);
        var text = new StringBuilder(
            string.Join(',', Enumerable.Range(1, inputs).Select(input => $"x{input}")) + ",y\n"
        );
        double[] x = new double[inputs];
        for (int row = 0; row < rows; row++)
        {
            for (int input = 0; input < inputs; input++)
                text.Append(CultureInfo.InvariantCulture, $"{x[input] = (2 * random.NextDouble()) - 1:0.00000},");
            double y = (x[0] > 0 ? 1 + (x[1] * x[2]) + (x[3] * x[3]) : Math.Abs(x[4]) - x[1]) + (0.1 * x.Skip(5).Sum());
            text.Append(CultureInfo.InvariantCulture, $"{y + (0.1 * random.NextNormal()):0.00000}\n");
        }

        return text.ToString();
    }

    /// <summary>Classes that overlap, from a year and a number. All names are long, and differ only near their ends.</summary>
    public static string TwelveClasses(int rows, int seed)
    {
        const string Column = "mean_temperature_of_the_growing_season_measured_at_the";
        var random = new SeededRandom(seed);
        var text = new StringBuilder($"year,{Column}_surface,{Column}_roots,cover\n");
        for (int row = 0; row < rows; row++)
        {
            (int era, int band) = (random.Next(3), random.Next(4));
            int year = 1990 + (10 * era) + random.Next(12);
            double surface = band + (0.3 * random.NextNormal());
            string cover =
                $"Temperate broadleaf and mixed forest with a closed canopy of type {(char)('A' + (4 * era) + band)}";
            text.Append(CultureInfo.InvariantCulture, $"{year},{surface:0.000},{random.NextNormal():0.000},{cover}\n");
        }

        return text.ToString();
    }

    /// <summary>The series a and b, whose steps the column push has a part in.</summary>
    public static string TwoRandomWalks(int rows, int seed)
    {
        var random = new SeededRandom(seed);
        var text = new StringBuilder("push,a,b\n");
        (double a, double b) = (0, 0);
        for (int row = 0; row < rows; row++)
        {
            double push = random.NextNormal();
            a += push + random.NextNormal();
            b += random.NextNormal() - push;
            text.Append(CultureInfo.InvariantCulture, $"{push:0.000},{a:0.000},{b:0.000}\n");
        }

        return text.ToString();
    }

    /// <summary>Three classes from a number, a category and a date, with a row number and some missing values.</summary>
    public static string Mixed(int rows, int seed)
    {
        var random = new SeededRandom(seed);
        string[] soils = ["clay", "loam", "sand"],
            crops = ["barley", "oats", "rye"];
        var text = new StringBuilder("id,rain,soil,sown,crop\n");
        for (int row = 1; row <= rows; row++)
        {
            (double rain, int soil, int day) = (
                Math.Round(300 + (600 * random.NextDouble()), 1),
                random.Next(3),
                random.Next(700)
            );
            string shown = random.Next(20) == 0 ? "NA" : rain.ToString("0.0", CultureInfo.InvariantCulture);
            text.Append(
                CultureInfo.InvariantCulture,
                $"{row},{shown},{soils[soil]},{new DateOnly(2020, 1, 1).AddDays(day):yyyy-MM-dd},{crops[(soil + (rain > 600 ? 1 : 0)) % 3]}\n"
            );
        }

        return text.ToString();
    }
}
