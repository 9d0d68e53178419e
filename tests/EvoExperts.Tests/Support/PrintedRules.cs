using System.Globalization;
using System.Text.RegularExpressions;
using Newtonsoft.Json;

namespace EvoExperts.Tests;

/// <summary>Works out what explain printed, from its text alone and with nothing of the product's.</summary>
/// <param name="printed">The output of explain --json.</param>
/// <param name="row">The cells by column; an empty one is missing.</param>
internal sealed partial class PrintedRules(JObject printed, Dictionary<string, string> row)
{
    private Queue<string> words = [];

    private string Next => words.Count > 0 ? words.Peek() : "";

    /// <summary>The one expert whose condition holds, and the right sides of its equations.</summary>
    public (string Name, double[] Values) Evaluate()
    {
        JToken expert = Assert.Single(printed["experts"]!, expert => Holds((string)expert["when"]!));
        Start((string)expert["formula"]!);
        List<double> values = [];
        do values.Add(Equation());
        while (Skip(";"));

        Assert.Empty(words);
        return ((string)expert["name"]!, [.. values]);
    }

    private static double Days(string date) =>
        (DateTime.Parse(date, CultureInfo.InvariantCulture) - DateTime.UnixEpoch).TotalDays;

    private static bool IsDate(string word) => Regex.IsMatch(word, @"^\d{4}-\d\d-\d\d");

    private static bool IsNumber(string word) => word.Length > 0 && char.IsAsciiDigit(word[0]);

    private static double Number(string word) => IsDate(word) ? Days(word) : Commands.Number(word);

    [GeneratedRegex(
        """
            "(?:[^"\\]|\\.)*"|\d{4}-\d\d-\d\d[T\d:.]*|\d[\d.]*(?:E[+-]\d+)?|\w+|[<>!]=|\S
            """
    )]
    private static partial Regex Word();

    private void Start(string text) => words = new(Word().Matches(text).Select(match => match.Value));

    private bool Skip(string word) => Next == word && words.Dequeue() == word;

    private void Expect(string phrase) => Assert.All(phrase.Split(' '), word => Assert.Equal(word, words.Dequeue()));

    private string Name() =>
        Next[0] == '"'
            ? JsonConvert.DeserializeObject<string>(
                $"{words.Dequeue()}",
                new JsonSerializerSettings { DateParseHandling = DateParseHandling.None }
            )!
            : words.Dequeue();

    private double Value(string column) =>
        row[column] == "" ? (double)printed["missing"]![column]! : Number(row[column]);

    private double Equation()
    {
        if (Skip("score") && Skip("("))
        {
            while (words.Dequeue() != ")") { }
        }
        else if (IsNumber(Next))
            words.Dequeue();
        else
            Name();

        Expect("=");
        return Sum();
    }

    private double Sum()
    {
        double sum = Skip("-") ? -Product() : Product();
        while (Next is "+" or "-")
            sum += words.Dequeue() == "-" ? -Product() : Product();
        return sum;
    }

    private double Product()
    {
        double weight = IsNumber(Next) ? Number(words.Dequeue()) : 1;
        if (Next is "" or "+" or "-" or ";" or ")" or "and" or "<" or "<=" or ">=")
            return weight;

        do weight *= Factor();
        while (Skip("*"));

        return weight;
    }

    private double Factor()
    {
        if (Skip("["))
        {
            bool holds = Test(Name());
            Expect("]");
            return holds ? 1 : 0;
        }

        if (Next == "max" && words.ElementAtOrDefault(1) == "(")
        {
            Expect("max ( 0 ,");
            double inner = Sum();
            Expect(")");
            return Math.Max(0, inner);
        }

        bool countsDays = Skip("days") && Skip("(");
        double value = Value(Name());
        if (countsDays)
            Expect(")");
        return value;
    }

    private bool Holds(string condition)
    {
        Start(condition);
        bool holds = true;
        do holds &= Clause();
        while (Skip("and"));

        Assert.Empty(words);
        return holds;
    }

    private bool Clause()
    {
        if (Skip("always"))
            return true;
        if (Skip("score"))
            return IsHighest();
        if (words.ElementAt(1) is "=" or "!=" or "in" or "not" or "is")
            return Test(Name());

        bool holds = true;
        double left = Sum();
        while (Next is "<" or "<=" or ">=")
        {
            string relation = words.Dequeue();
            double right = Sum();
            holds &= relation switch
            {
                "<" => left < right,
                "<=" => left <= right,
                _ => left >= right,
            };
            left = right;
        }

        return holds;
    }

    private bool Test(string column)
    {
        string cell = row[column];
        if (Skip("is"))
        {
            bool negates = Skip("not");
            Expect("missing");
            return cell == "" != negates;
        }

        if (Next is "=" or "!=")
            return words.Dequeue() == "=" == (cell == Name());

        bool excludes = Skip("not");
        Expect("in {");
        List<string> levels = [];
        do levels.Add(Name());
        while (Skip(","));

        Expect("}");
        return levels.Contains(cell) != excludes;
    }

    private bool IsHighest()
    {
        int own = (int)Number(words.Dequeue());
        Expect("is the highest of scores");
        int first = (int)Number(words.Dequeue());
        Expect("to");
        int last = (int)Number(words.Dequeue());
        return Enumerable.Range(first, last - first + 1).MaxBy(new PrintedRules(printed, row).Score) == own;
    }

    private double Score(int number)
    {
        Start((string)printed["scores"]![number - 1]!);
        return Equation();
    }
}
