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

/// <summary>One vector operation on earlier terms. <paramref name="Number"/> is a constant's bits, a cell's index or a shift's count.</summary>
internal readonly record struct Term(TermKind Kind, int Number = 0, int First = -1, int Second = -1, int Third = -1, int Fourth = -1)
{
    public IEnumerable<int> Operands => new[] { First, Second, Third, Fourth }.Where(operand => operand >= 0);
}

/// <summary>The terms recorded on this thread, each once. Term 0 is the constant 0, as is an unset <see cref="Traced"/>.</summary>
internal sealed class Trace
{
    [ThreadStatic]
    private static Trace? current;
    private readonly Dictionary<Term, int> known = [];

    private Trace() => Record(new Term(TermKind.Constant));

    public static Trace Current => current ?? throw new InvalidOperationException("No trace is being recorded.");

    public List<Term> Terms { get; } = [];

    public static Trace Begin() => current = new Trace();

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
    private float? Constant => Trace.Current.Terms[Term] is { Kind: TermKind.Constant } term ? BitConverter.Int32BitsToSingle(term.Number) : null;

    public static Traced operator +(Traced left, Traced right) => left.Constant + right.Constant is { } sum ? All(sum) : Of(TermKind.Add, left, right);

    public static Traced operator -(Traced left, Traced right) => Of(TermKind.Subtract, left, right);

    public static Traced operator *(Traced left, Traced right) =>
        left.Constant * right.Constant is { } product ? All(product) : left.Constant == 1 ? right : right.Constant == 1 ? left : Of(TermKind.Multiply, left, right);

    public static Traced operator /(Traced left, Traced right) => Of(TermKind.Divide, left, right);

    public static Traced operator ^(Traced left, Traced right) => Of(TermKind.Xor, left, right);

    public static Traced operator <<(Traced bits, int count) => Trace.Current.Record(new Term(TermKind.ShiftLeft, count, bits.Term));

    public static Traced operator >>>(Traced bits, int count) => Trace.Current.Record(new Term(TermKind.ShiftRight, count, bits.Term));

    public static Traced AddBits(Traced left, Traced right) => Of(TermKind.AddBits, left, right);

    public static Traced All(float number) => Trace.Current.Record(new Term(TermKind.Constant, BitConverter.SingleToInt32Bits(number)));

    public static Traced MultiplyAdd(Traced left, Traced right, Traced addend) =>
        right.Constant == 1 ? left + addend : Trace.Current.Record(new Term(TermKind.MultiplyAdd, 0, left.Term, right.Term, addend.Term));

    public static Traced Sqrt(Traced lanes) => Trace.Current.Record(new Term(TermKind.Sqrt, 0, lanes.Term));

    public static Traced IfGreater(Traced left, Traced right, Traced then, Traced otherwise) =>
        Trace.Current.Record(new Term(TermKind.IfGreater, 0, left.Term, right.Term, then.Term, otherwise.Term));

    public static Traced Max(Traced left, Traced right) => left.Constant == float.NegativeInfinity ? right : Of(TermKind.Max, left, right);

    public static Traced Min(Traced left, Traced right) => left.Constant == float.PositiveInfinity ? right : Of(TermKind.Min, left, right);

    private static Traced Of(TermKind kind, Traced left, Traced right) => Trace.Current.Record(new Term(kind, 0, left.Term, right.Term));
}
