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
    private readonly List<Term> terms;
    private readonly int width;
    private readonly DynamicMethod method = new("Step", null, [typeof(object), typeof(nint), typeof(nint), typeof(nint), typeof(nint)], typeof(StepEmitter).Module);
    private readonly ILGenerator il;
    private readonly VectorInstructions vectors;
    private readonly LocalBuilder[] registers;
    private readonly int[] held;
    private readonly Place?[] homes;
    private readonly Queue<int>[] uses;
    private readonly Func<int, Place> placeOf;

    public StepEmitter(List<Term> terms, Func<int, Place> placeOf, int width)
    {
        (this.terms, this.placeOf, this.width, il) = (terms, placeOf, width, method.GetILGenerator());
        vectors = new VectorInstructions(width);
        registers = [.. Enumerable.Range(0, Avx512F.IsSupported ? 28 : 12).Select(_ => il.DeclareLocal(vectors.Type))];
        held = [.. registers.Select(_ => -1)];
        homes = [.. terms.Select(term => term.Kind == TermKind.Cell ? placeOf(term.Number) : term.Kind == TermKind.Constant ? NewScratch(term.Number) : (Place?)null)];
        uses = [.. terms.Select(_ => new Queue<int>())];
    }

    /// <summary>The bits that each scratch vector must start with.</summary>
    public List<int> Scratch { get; } = [];

    public StepCode Emit((int Cell, int Term)[] results)
    {
        int[] order = Needed(results);
        foreach (int term in order)
        {
            foreach (int operand in terms[term].Operands)
                uses[operand].Enqueue(term);
        }

        Dictionary<int, int> readers = terms.Index().Where(term => term.Item.Kind == TermKind.Cell).ToDictionary(term => term.Item.Number, term => term.Index);
        ILookup<int, int> cellsOf = results.ToLookup(result => result.Term, result => result.Cell);
        List<(int Cell, int Term)> late = [.. results.Where(result => homes[result.Term] is not null)];
        late.ForEach(result => uses[result.Term].Enqueue(terms.Count));
        foreach (int term in order)
        {
            int register = Compute(term);
            foreach (int cell in cellsOf[term])
            {
                // A cell whose old value is still needed is written at the end.
                if (uses[readers[cell]].Count > 0)
                {
                    late.Add((cell, term));
                    uses[term].Enqueue(terms.Count);
                    continue;
                }

                Store(placeOf(cell), () => il.Emit(OpCodes.Ldloc, registers[register]));
                homes[term] = placeOf(cell);
            }
        }

        foreach ((int cell, int term) in late)
            Store(placeOf(cell), () => Push(term));
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<StepCode>(this);
    }

    private int[] Needed((int Cell, int Term)[] results)
    {
        HashSet<int> needed = [.. results.Select(result => result.Term)];
        for (int term = terms.Count - 1; term >= 0; term--)
            needed.UnionWith(needed.Contains(term) ? terms[term].Operands : []);
        return [.. needed.Where(term => homes[term] is null).Order()];
    }

    private int Compute(int term)
    {
        int[] operands = [.. terms[term].Operands];
        foreach (int operand in operands)
            uses[operand].Dequeue();
        foreach (int operand in operands.Where(operand => !held.Contains(operand)))
        {
            int spare = Furthest(except: operands);
            if (NextUse(operand) >= NextUse(held[spare]))
                continue;
            Evict(spare);
            Push(operand);
            Hold(spare, operand);
        }

        // A multiply-add overwrites an operand, so the result goes where one dies if it can.
        int register = operands.Reverse().Where(operand => uses[operand].Count == 0).Select(operand => Array.IndexOf(held, operand)).FirstOrDefault(at => at >= 0, Furthest(except: operands));
        Evict(register);
        vectors.Emit(il, terms[term], Push);
        Hold(register, term);
        return register;
    }

    private int NextUse(int term) => term >= 0 && uses[term].TryPeek(out int use) ? use : int.MaxValue;

    private int Furthest(int[] except) => Enumerable.Range(0, held.Length).Where(at => !except.Contains(held[at])).MaxBy(at => NextUse(held[at]));

    private void Evict(int register)
    {
        if (NextUse(held[register]) != int.MaxValue && homes[held[register]] is null)
            Store((homes[held[register]] = NewScratch(0)).Value, () => il.Emit(OpCodes.Ldloc, registers[register]));
    }

    private void Hold(int register, int term)
    {
        il.Emit(OpCodes.Stloc, registers[register]);
        held[register] = term;
    }

    private void Push(int term)
    {
        if (Array.IndexOf(held, term) is >= 0 and int register)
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
