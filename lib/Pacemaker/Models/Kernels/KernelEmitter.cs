using System.Reflection.Emit;

namespace Pacemaker.Models;

/// <summary>Returns the sum of all that it wrote, which shows cheaply whether that is finite, or else 0.</summary>
internal delegate double KernelBody(ref double inputs, ref double constants, ref double outputs, nint stride, nint count);

/// <summary>Writes a kernel's loop as IL, which starts far sooner than expression trees would.</summary>
internal sealed class KernelEmitter
{
    private readonly ILGenerator il;
    private readonly LaneInstructions lanes;
    private readonly IReadOnlyList<string> inputs;
    private readonly Func<Expr, bool> varies;
    private readonly KernelLayout layout;
    private readonly Dictionary<Expr, LocalBuilder> locals = [];
    private readonly Dictionary<Expr, int> usesLeft = [];
    private readonly Stack<LocalBuilder> spare = [];
    private readonly OrderedDictionary<Expr, int> hoisted = [];
    private readonly List<double[]> tables = [];
    private LocalBuilder? sum;

    private KernelEmitter(ILGenerator il, IReadOnlyList<string> inputs, Func<Expr, bool> varies, KernelLayout layout) =>
        (this.il, this.inputs, this.varies, this.layout, lanes) = (il, inputs, varies, layout, new LaneInstructions(il, layout.Width));

    /// <summary>The compiled loop, and the expressions whose values it expects as its constants.</summary>
    public static (KernelBody Body, List<Expr> Hoisted) Emit(Expr[] outputs, IReadOnlyList<string> inputs, Func<Expr, bool> varies, KernelLayout layout)
    {
        Type buffer = typeof(double).MakeByRefType();
        var method = new DynamicMethod("Kernel", typeof(double), [typeof(List<double[]>), buffer, buffer, buffer, typeof(nint), typeof(nint)], typeof(Kernel).Module)
        {
            InitLocals = false,
        };
        var emitter = new KernelEmitter(method.GetILGenerator(), inputs, varies, layout);
        emitter.EmitLoop(outputs);
        // A delegate closed over a first argument is called without a shuffling stub.
        return (method.CreateDelegate<KernelBody>(emitter.tables), [.. emitter.hoisted.Keys]);
    }

    private void EmitLoop(Expr[] outputs)
    {
        if (!layout.IsInPlace)
        {
            il.Emit(OpCodes.Ldc_R8, 0.0);
            lanes.Broadcast();
            il.Emit(OpCodes.Stloc, sum = il.DeclareLocal(lanes.Type));
        }
        Label top = il.DefineLabel();
        il.MarkLabel(top);
        List<Expr> nodes = Schedule.SlowestFirst(outputs).FindAll(node => varies(node));
        foreach (Expr used in nodes.SelectMany(node => node.Operands).Concat(outputs))
        {
            usesLeft[used] = usesLeft.GetValueOrDefault(used) + 1;
        }
        ILookup<Expr, int> rows = Enumerable.Range(0, outputs.Length).ToLookup(row => outputs[row]);
        IEnumerable<Expr> copied = outputs.Where(output => output.Op == Op.Symbol || !varies(output)).Distinct();
        foreach (Expr node in Schedule.Interleave(nodes).Concat(copied))
        {
            Compute(node);
            foreach (int row in rows[node])
            {
                Store(node, row);
            }
        }
        Advance(argument: 1, layout.Width * sizeof(double));
        Advance(argument: 3, layout.Width * sizeof(double));
        Advance(argument: 5, -layout.Width);
        il.Emit(OpCodes.Ldarg_S, (byte)5);
        il.Emit(OpCodes.Brtrue, top);
        if (sum is null)
        {
            il.Emit(OpCodes.Ldc_R8, 0.0);
        }
        else
        {
            il.Emit(OpCodes.Ldloc, sum);
            lanes.SumLanes();
        }
        il.Emit(OpCodes.Ret);
    }

    /// <summary>Puts a value in a local. Locals are reused, since the JIT keeps only so many of them in registers.</summary>
    private void Compute(Expr node)
    {
        if (!varies(node) || locals.ContainsKey(node))
        {
            return;
        }
        if (node.Op == Op.Symbol)
        {
            EmitAddress(OpCodes.Ldarg_1, inputs.IndexOfName(node.Name));
            il.Emit(OpCodes.Ldobj, lanes.Type);
        }
        else if (node.Op == Op.Lookup)
        {
            Compute(node[0]);
            Use(node[0]);
            il.Emit(OpCodes.Ldarg_0);
            il.Emit(OpCodes.Ldc_I4, tables.Count);
            tables.Add(node.Table);
            lanes.Lookup();
        }
        else
        {
            Array.ForEach(node.Operands, Compute);
            lanes.Apply(node.Op, node.Operands.Length, operand => Use(node[operand]));
        }
        il.Emit(OpCodes.Stloc, locals[node] = spare.TryPop(out LocalBuilder? local) ? local : il.DeclareLocal(lanes.Type));
    }

    private void Store(Expr node, int row)
    {
        // The output may share its memory with an input that is still needed.
        if (row < inputs.Count && usesLeft.ContainsKey(Expr.Symbol(inputs[row])))
        {
            Compute(Expr.Symbol(inputs[row]));
        }
        EmitAddress(OpCodes.Ldarg_3, row);
        Use(node);
        if (sum is not null)
        {
            il.Emit(OpCodes.Dup);
            il.Emit(OpCodes.Ldloc, sum);
            lanes.Apply(Op.Add, 0, _ => { });
            il.Emit(OpCodes.Stloc, sum);
        }
        il.Emit(OpCodes.Stobj, lanes.Type);
    }

    private void Use(Expr node)
    {
        if (locals.TryGetValue(node, out LocalBuilder? local))
        {
            il.Emit(OpCodes.Ldloc, local);
            if (--usesLeft[node] == 0)
            {
                spare.Push(local);
            }
        }
        else if (node.IsConstant && layout.Width == 1)
        {
            il.Emit(OpCodes.Ldc_R8, node.Value);
        }
        else
        {
            hoisted.TryAdd(node, hoisted.Count);
            il.Emit(OpCodes.Ldarg_2);
            il.Emit(OpCodes.Ldc_I4, hoisted[node] * layout.Repeats * sizeof(double));
            il.Emit(OpCodes.Add);
            LoadConstant();
        }
    }

    private void LoadConstant()
    {
        if (layout.Repeats > 1)
        {
            // The JIT would merge plain loads of one constant, and then spill the register that held it.
            il.Emit(OpCodes.Volatile);
            il.Emit(OpCodes.Ldobj, lanes.Type);
        }
        else
        {
            il.Emit(OpCodes.Ldind_R8);
            lanes.Broadcast();
        }
    }

    private void EmitAddress(OpCode loadBuffer, int row)
    {
        il.Emit(loadBuffer);
        // A stride that is known now saves a product for each row.
        int? stride = layout.InPlaceStride;
        il.Emit(OpCodes.Ldc_I4, row * (stride ?? 1) * sizeof(double));
        if (stride is null)
        {
            il.Emit(OpCodes.Ldarg_S, (byte)4);
            il.Emit(OpCodes.Mul);
        }
        il.Emit(OpCodes.Add);
    }

    private void Advance(byte argument, int amount)
    {
        il.Emit(OpCodes.Ldarg_S, argument);
        il.Emit(OpCodes.Ldc_I4, amount);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Starg_S, argument);
    }
}
