using System.Reflection.Emit;

namespace Pacemaker.Models;

/// <summary>Returns the sum of all that it wrote, which shows cheaply whether that is finite, or else 0.</summary>
internal delegate double KernelBody(ref double inputs, ref double constants, ref double outputs, nint stride, nint count);

/// <summary>Writes a kernel's loop as IL, which starts far sooner than expression trees would.</summary>
internal sealed class KernelEmitter
{
    // The numbers of the arguments. The first is the list of tables.
    private const byte Inputs = 1, Constants = 2, Outputs = 3, Stride = 4, Count = 5;

    // A longer kernel has chains enough of its own, and no registers for a second vector.
    private const int MostNodesToPair = 150;

    private readonly ILGenerator il;
    private readonly LaneInstructions lanes;
    private readonly Schedule schedule;
    private readonly Registers registers;
    private readonly IReadOnlyList<string> inputs;
    private readonly KernelLayout layout;

    // How many vectors one turn of the loop takes. The inputs and the outputs list each row once for each, side by side.
    private readonly int vectors;
    private readonly OrderedDictionary<Expr, int> hoisted = [];
    private readonly List<double[]> tables = [];
    private readonly LocalBuilder sum, chosen;

    private KernelEmitter(ILGenerator il, Schedule schedule, IReadOnlyList<string> inputs, KernelLayout layout, int vectors)
    {
        (this.il, this.schedule, this.inputs, this.layout, this.vectors) = (il, schedule, inputs, layout, vectors);
        lanes = new LaneInstructions(il, layout.Width);
        registers = new Registers(il, lanes, schedule, areRationed: layout.Repeats > 1);
        sum = il.DeclareLocal(lanes.Type);
        chosen = il.DeclareLocal(lanes.Type);
    }

    /// <summary>The compiled loop, and the expressions whose values it expects as its constants.</summary>
    public static (KernelBody Body, List<Expr> Hoisted) Emit(
        Expr[] outputs, IReadOnlyList<string> inputs, Func<Expr, bool> varies, KernelLayout layout)
    {
        bool isPaired = layout is { TakesWholeLines: true, Repeats: > 1 and <= 4 } && Graph.Nodes(outputs).Count(varies) <= MostNodesToPair;
        if (isPaired)
        {
            (outputs, inputs) = Paired(outputs, inputs);
            varies = Graph.Using(outputs, inputs).ToHashSet().Contains;
        }
        Type buffer = typeof(double).MakeByRefType();
        Type[] arguments = [typeof(List<double[]>), buffer, buffer, buffer, typeof(nint), typeof(nint)];
        var method = new DynamicMethod("Kernel", typeof(double), arguments, typeof(Kernel).Module) { InitLocals = false };
        var emitter = new KernelEmitter(method.GetILGenerator(), new Schedule(outputs, varies), inputs, layout, isPaired ? 2 : 1);
        emitter.EmitMethod(outputs);
        // A delegate closed over a first argument is called without a shuffling stub.
        return (method.CreateDelegate<KernelBody>(emitter.tables), [.. emitter.hoisted.Keys]);
    }

    /// <summary>Each output and each input, followed by its twin for the next vector.</summary>
    private static (Expr[] Outputs, string[] Inputs) Paired(Expr[] outputs, IReadOnlyList<string> inputs)
    {
        static string Twin(string name) => $"(next {name})";
        Expr[] twins = Graph.Substitute(outputs, name => inputs.HasName(name) ? Expr.Symbol(Twin(name)) : null);
        Expr[] paired = [.. outputs.SelectMany((output, row) => new[] { output, twins[row] })];
        return (paired, [.. inputs.SelectMany(name => new[] { name, Twin(name) })]);
    }

    private void EmitMethod(Expr[] outputs)
    {
        Label setUp = il.DefineLabel(), top = il.DefineLabel();
        // The set-up is written last, when the room for spills is known.
        il.Emit(OpCodes.Br, setUp);
        il.MarkLabel(top);
        EmitOneTurn(outputs);
        Advance(Inputs, vectors * lanes.Bytes);
        Advance(Outputs, vectors * lanes.Bytes);
        Advance(Count, -vectors * layout.Width);
        il.Emit(OpCodes.Ldarg_S, Count);
        il.Emit(OpCodes.Brtrue, top);
        il.Emit(OpCodes.Ldloc, sum);
        lanes.SumLanes();
        il.Emit(OpCodes.Ret);

        il.MarkLabel(setUp);
        registers.AllocateSpillArea();
        il.Emit(OpCodes.Ldc_R8, 0.0);
        lanes.Broadcast();
        il.Emit(OpCodes.Stloc, sum);
        il.Emit(OpCodes.Br, top);
    }

    private void EmitOneTurn(Expr[] outputs)
    {
        ILookup<Expr, int> rows = Enumerable.Range(0, outputs.Length).ToLookup(row => outputs[row]);
        foreach (Expr node in schedule.Play())
        {
            if (schedule.IsOperation(node))
            {
                Compute(node);
            }
            if (layout.IsInPlace)
            {
                RescueInputs(rows[node], node);
            }
            foreach (int row in rows[node])
            {
                Store(node, row);
            }
            registers.Release([node]);
        }
    }

    private void Compute(Expr node)
    {
        foreach (Expr operand in node.Operands.Where(operand => !schedule.IsDeferred(operand)))
        {
            registers.Offer(operand, Push);
        }
        if (node.Op == Op.IfLess && schedule.IsDeferred(node[2]))
        {
            Branch(node);
        }
        else
        {
            Apply(node);
        }
        registers.Release(schedule.Needs(node));
        registers.Define(node);
    }

    /// <summary>A choice whose first alternative is worked out only if some lane takes it.</summary>
    private void Branch(Expr choice)
    {
        Label done = il.DefineLabel();
        Push(choice[3]);
        il.Emit(OpCodes.Stloc, chosen);
        Push(choice[0]);
        Push(choice[1]);
        lanes.AnyLess();
        il.Emit(OpCodes.Brfalse, done);
        Apply(choice);
        il.Emit(OpCodes.Stloc, chosen);
        il.MarkLabel(done);
        il.Emit(OpCodes.Ldloc, chosen);
    }

    private void Apply(Expr node)
    {
        if (node.Op == Op.Lookup)
        {
            Push(node[0]);
            il.Emit(OpCodes.Ldarg_0);
            il.Emit(OpCodes.Ldc_I4, tables.Count);
            tables.Add(node.Table);
            lanes.Lookup();
        }
        else
        {
            lanes.Apply(node.Op, node.Operands.Length, operand => Push(node[operand]));
        }
    }

    /// <summary>Outputs may share their rows with inputs that are still needed.</summary>
    private void RescueInputs(IEnumerable<int> rows, Expr output)
    {
        foreach (Expr input in rows.Where(row => row < inputs.Count).Select(row => Expr.Symbol(inputs[row])))
        {
            if (schedule.IsNeededLater(input) && !input.Equals(output))
            {
                registers.Rescue(input, Push);
            }
        }
    }

    private void Store(Expr node, int row)
    {
        PushAddress(Outputs, row);
        Push(node);
        if (!layout.IsInPlace)
        {
            il.Emit(OpCodes.Dup);
            il.Emit(OpCodes.Ldloc, sum);
            lanes.Apply(Op.Add, 0, _ => { });
            il.Emit(OpCodes.Stloc, sum);
        }
        il.Emit(OpCodes.Stobj, lanes.Type);
    }

    private void Push(Expr node)
    {
        if (registers.TryPush(node))
        {
            return;
        }
        if (schedule.IsOperation(node))
        {
            Apply(node);
        }
        else if (schedule.Varies(node))
        {
            PushAddress(Inputs, inputs.IndexOfName(node.Name));
            LoadVector();
        }
        else
        {
            PushConstant(node);
        }
    }

    private void PushConstant(Expr node)
    {
        if (node.IsConstant && layout.Width == 1)
        {
            il.Emit(OpCodes.Ldc_R8, node.Value);
            return;
        }
        hoisted.TryAdd(node, hoisted.Count);
        il.Emit(OpCodes.Ldarg_S, Constants);
        lanes.Offset(hoisted[node] * layout.Repeats * sizeof(double));
        if (layout.Repeats > 1)
        {
            lanes.LoadAfresh();
        }
        else
        {
            il.Emit(OpCodes.Ldind_R8);
            lanes.Broadcast();
        }
    }

    private void LoadVector()
    {
        if (layout.Repeats > 1)
        {
            lanes.LoadAfresh();
        }
        else
        {
            il.Emit(OpCodes.Ldobj, lanes.Type);
        }
    }

    private void PushAddress(byte buffer, int index)
    {
        (int row, int vector) = Math.DivRem(index, vectors);
        il.Emit(OpCodes.Ldarg_S, buffer);
        if (vector > 0)
        {
            lanes.Offset(vector * lanes.Bytes);
        }
        // A stride that is known now saves a product for each row.
        int? stride = layout.InPlaceStride;
        il.Emit(OpCodes.Ldc_I4, row * (stride ?? 1) * sizeof(double));
        if (stride is null)
        {
            il.Emit(OpCodes.Ldarg_S, Stride);
            il.Emit(OpCodes.Mul);
        }
        il.Emit(OpCodes.Add);
    }

    private void Advance(byte argument, int amount)
    {
        il.Emit(OpCodes.Ldarg_S, argument);
        lanes.Offset(amount);
        il.Emit(OpCodes.Starg_S, argument);
    }
}
