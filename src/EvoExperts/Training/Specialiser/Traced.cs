namespace EvoExperts.Training;

internal enum TermKind
{
    Constant,
    Cell,
    Add,
    Subtract,
    Multiply,
    Divide,
    Xor,
    ShiftLeft,
    ShiftRight,
    AddBits,
    MultiplyAdd,
    Sqrt,
    IfGreater,
    Max,
    Min,
}

/// <summary>
/// One vector operation on earlier terms. <paramref name="Number"/> is a constant's bits, a cell's index or a shift's
/// count. An operand that the operation does not have is -1.
/// </summary>
internal readonly record struct Term(
    TermKind Kind,
    int Number = 0,
    int First = -1,
    int Second = -1,
    int Third = -1,
    int Fourth = -1
)
{
    public IEnumerable<int> Operands => new[] { First, Second, Third, Fourth }.Where(operand => operand >= 0);
}

/// <summary>
/// The terms recorded on this thread, each once. Term 0 is the constant 0, as is an unset <see cref="Traced"/>.
/// </summary>
internal sealed class Trace
{
    [ThreadStatic]
    private static Trace? current;
    private readonly Dictionary<Term, int> known = [];

    private Trace() => Record(new Term(TermKind.Constant));

    public static Trace Current => current ?? throw new InvalidOperationException("No trace is being recorded.");

    public List<Term> Terms { get; } = [];

    public static Trace Begin()
    {
        current = new Trace();
        return current;
    }

    public Traced Record(Term term)
    {
        if (known.TryAdd(term, Terms.Count))
            Terms.Add(term);
        return new Traced(known[term]);
    }
}

/// <summary>
/// Lanes that compute nothing and record everything. Running the kernel on them once yields its step for one genome
/// as plain arithmetic, so there is no second kernel to keep in line. Only rewrites that keep every bit are made.
/// </summary>
internal readonly record struct Traced(int Term) : ILanes<Traced>
{
    private float? Constant
    {
        get
        {
            Term term = Trace.Current.Terms[Term];
            return term.Kind == TermKind.Constant ? BitConverter.Int32BitsToSingle(term.Number) : null;
        }
    }

    public static Traced operator +(Traced left, Traced right)
    {
        if (left.Constant is { } first && right.Constant is { } second)
            return All(first + second);
        return Of(TermKind.Add, left, right);
    }

    public static Traced operator -(Traced left, Traced right) => Of(TermKind.Subtract, left, right);

    public static Traced operator *(Traced left, Traced right)
    {
        if (left.Constant is { } first && right.Constant is { } second)
            return All(first * second);
        if (left.Constant == 1)
            return right;
        if (right.Constant == 1)
            return left;
        return Of(TermKind.Multiply, left, right);
    }

    public static Traced operator /(Traced left, Traced right) => Of(TermKind.Divide, left, right);

    public static Traced operator ^(Traced left, Traced right) => Of(TermKind.Xor, left, right);

    public static Traced operator <<(Traced bits, int count) => Record(new Term(TermKind.ShiftLeft, count, bits.Term));

    public static Traced operator >>>(Traced bits, int count) =>
        Record(new Term(TermKind.ShiftRight, count, bits.Term));

    public static Traced AddBits(Traced left, Traced right) => Of(TermKind.AddBits, left, right);

    public static Traced All(float number) =>
        Record(new Term(TermKind.Constant, BitConverter.SingleToInt32Bits(number)));

    public static Traced MultiplyAdd(Traced left, Traced right, Traced addend)
    {
        if (right.Constant == 1)
            return left + addend;
        return Record(new Term(TermKind.MultiplyAdd, Number: 0, left.Term, right.Term, addend.Term));
    }

    public static Traced Sqrt(Traced lanes) => Record(new Term(TermKind.Sqrt, Number: 0, lanes.Term));

    public static Traced IfGreater(Traced left, Traced right, Traced then, Traced otherwise) =>
        Record(new Term(TermKind.IfGreater, Number: 0, left.Term, right.Term, then.Term, otherwise.Term));

    public static Traced Max(Traced left, Traced right) =>
        left.Constant == float.NegativeInfinity ? right : Of(TermKind.Max, left, right);

    public static Traced Min(Traced left, Traced right) =>
        left.Constant == float.PositiveInfinity ? right : Of(TermKind.Min, left, right);

    private static Traced Of(TermKind kind, Traced left, Traced right) =>
        Record(new Term(kind, Number: 0, left.Term, right.Term));

    private static Traced Record(Term term) => Trace.Current.Record(term);
}
