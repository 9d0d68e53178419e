using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;

namespace EvoExperts.Training;

internal delegate void StepCode(nint pass, nint state, nint previous, nint scratch);

/// <summary>The arguments of <see cref="StepCode"/>. The two states swap places at every step.</summary>
internal enum Base
{
    Pass = 1,
    State,
    Previous,
    Scratch,
}

internal readonly record struct Place(Base Base, int Index);

/// <summary>
/// Writes a trace as IL. It uses no more locals than there are registers, and frees the one needed furthest ahead
/// (Belady's rule): left to itself, the JIT would spill to a stack that is not aligned for vectors.
/// </summary>
internal sealed class StepEmitter
{
    // Four fewer than the processor's 32 or 16 vector registers, which leaves the JIT some for its own use.
    private const int Avx512Registers = 28;
    private const int Avx2Registers = 12;

    private const int NoTerm = -1;
    private const int Never = int.MaxValue;

    private readonly List<Term> terms;
    private readonly int width;
    private readonly DynamicMethod method;
    private readonly ILGenerator il;
    private readonly VectorInstructions vectors;
    private readonly LocalBuilder[] registers;
    private readonly Func<int, Place> placeOf;

    // Per register: the term in it.
    private readonly int[] held;

    // Per term: where it lies in memory, if it does, and the terms that have yet to read it.
    private readonly Place?[] homes;
    private readonly Queue<int>[] uses;

    public StepEmitter(List<Term> terms, Func<int, Place> placeOf, int width)
    {
        this.terms = terms;
        this.placeOf = placeOf;
        this.width = width;

        // The delegate's target comes first, and then the arguments of StepCode.
        Type[] parameters = [typeof(object), typeof(nint), typeof(nint), typeof(nint), typeof(nint)];
        method = new DynamicMethod("Step", returnType: null, parameters, typeof(StepEmitter).Module);
        il = method.GetILGenerator();
        vectors = new VectorInstructions(width);

        int registerCount = Avx512F.IsSupported ? Avx512Registers : Avx2Registers;
        registers = new LocalBuilder[registerCount];
        held = new int[registerCount];
        for (int register = 0; register < registerCount; register++)
        {
            registers[register] = il.DeclareLocal(vectors.Type);
            held[register] = NoTerm;
        }

        homes = new Place?[terms.Count];
        uses = new Queue<int>[terms.Count];
        for (int term = 0; term < terms.Count; term++)
        {
            homes[term] = FirstHome(terms[term]);
            uses[term] = new Queue<int>();
        }
    }

    /// <summary>The bits that each scratch vector must start with.</summary>
    public List<int> Scratch { get; } = [];

    private int EndOfStep => terms.Count;

    public StepCode Emit((int Cell, int Term)[] results)
    {
        int[] order = Needed(results);
        foreach (int term in order)
        {
            foreach (int operand in terms[term].Operands)
                uses[operand].Enqueue(term);
        }

        // A result that needs no computing is copied to its cell at the end.
        List<(int Cell, int Term)> late = [.. results.Where(result => homes[result.Term] is not null)];
        foreach ((_, int term) in late)
            uses[term].Enqueue(EndOfStep);

        Dictionary<int, int> oldValueOf = TermsByCell();
        ILookup<int, int> cellsOf = results.ToLookup(result => result.Term, result => result.Cell);
        foreach (int term in order)
        {
            int register = Compute(term);
            foreach (int cell in cellsOf[term])
            {
                // A cell whose old value is still needed is written at the end.
                if (uses[oldValueOf[cell]].Count > 0)
                {
                    late.Add((cell, term));
                    uses[term].Enqueue(EndOfStep);
                    continue;
                }

                SendHome(register, placeOf(cell));
            }
        }

        foreach ((int cell, int term) in late)
            Store(placeOf(cell), () => Push(term));
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<StepCode>(this);
    }

    private Place? FirstHome(Term term) =>
        term.Kind switch
        {
            TermKind.Cell => placeOf(term.Number),
            TermKind.Constant => NewScratch(term.Number),
            _ => null,
        };

    private Dictionary<int, int> TermsByCell()
    {
        Dictionary<int, int> byCell = [];
        foreach ((int index, Term term) in terms.Index())
        {
            if (term.Kind == TermKind.Cell)
                byCell.Add(term.Number, index);
        }

        return byCell;
    }

    /// <summary>The terms that must be computed for the results, operands first.</summary>
    private int[] Needed((int Cell, int Term)[] results)
    {
        HashSet<int> needed = [.. results.Select(result => result.Term)];
        for (int term = terms.Count - 1; term >= 0; term--)
        {
            if (needed.Contains(term))
                needed.UnionWith(terms[term].Operands);
        }

        return [.. needed.Where(term => homes[term] is null).Order()];
    }

    /// <summary>Returns the register that then holds the term.</summary>
    private int Compute(int term)
    {
        int[] operands = [.. terms[term].Operands];
        foreach (int operand in operands)
            uses[operand].Dequeue();
        LoadThoseNeededSoon(operands);

        int register = RegisterForResult(operands);
        Evict(register);
        vectors.Emit(il, terms[term], Push);
        Hold(register, term);
        return register;
    }

    private void LoadThoseNeededSoon(int[] operands)
    {
        foreach (int operand in operands)
        {
            if (held.Contains(operand))
                continue;

            int spare = Furthest(except: operands);
            if (NextUse(operand) >= NextUse(held[spare]))
                continue;

            Evict(spare);
            Push(operand);
            Hold(spare, operand);
        }
    }

    // A multiply-add overwrites an operand, so the result goes where one dies if it can.
    private int RegisterForResult(int[] operands)
    {
        foreach (int operand in Enumerable.Reverse(operands))
        {
            int register = Array.IndexOf(held, operand);
            bool dies = uses[operand].Count == 0;
            if (dies && register >= 0)
                return register;
        }

        return Furthest(except: operands);
    }

    private int NextUse(int term)
    {
        if (term == NoTerm)
            return Never;
        return uses[term].TryPeek(out int use) ? use : Never;
    }

    private int Furthest(int[] except)
    {
        IEnumerable<int> candidates = Enumerable.Range(0, held.Length).Where(at => !except.Contains(held[at]));
        return candidates.MaxBy(at => NextUse(held[at]));
    }

    private void Evict(int register)
    {
        int term = held[register];
        bool wouldBeLost = NextUse(term) != Never && homes[term] is null;
        if (wouldBeLost)
            SendHome(register, NewScratch(bits: 0));
    }

    private void SendHome(int register, Place home)
    {
        Store(home, () => il.Emit(OpCodes.Ldloc, registers[register]));
        homes[held[register]] = home;
    }

    private void Hold(int register, int term)
    {
        il.Emit(OpCodes.Stloc, registers[register]);
        held[register] = term;
    }

    private void Push(int term)
    {
        int register = Array.IndexOf(held, term);
        if (register >= 0)
        {
            il.Emit(OpCodes.Ldloc, registers[register]);
            return;
        }

        PushAddress(homes[term]!.Value);
        il.Emit(OpCodes.Ldobj, vectors.Type);
    }

    private void Store(Place place, Action pushValue)
    {
        PushAddress(place);
        pushValue();
        il.Emit(OpCodes.Stobj, vectors.Type);
    }

    private void PushAddress(Place place)
    {
        il.Emit(OpCodes.Ldarg_S, (byte)place.Base);
        il.Emit(OpCodes.Ldc_I4, place.Index * width * sizeof(float));
        il.Emit(OpCodes.Add);
    }

    private Place NewScratch(int bits)
    {
        Scratch.Add(bits);
        return new Place(Base.Scratch, Scratch.Count - 1);
    }
}
