using System.Reflection.Emit;

namespace Pacemaker;

internal delegate void KernelBody(ref double inputs, ref double constants, ref double outputs, nint stride, nint count);

/// <summary>Writes a kernel's loop as IL, which starts far sooner than expression trees would.</summary>
internal sealed class KernelEmitter
{
    private const int DeepestInlining = 24;

    private readonly ILGenerator il;
    private readonly LaneInstructions lanes;
    private readonly IReadOnlyList<string> inputs;
    private readonly Func<Expr, bool> varies;
    private readonly Dictionary<Expr, LocalBuilder> locals = [];
    private readonly List<Expr> hoisted = [];

    private KernelEmitter(ILGenerator il, IReadOnlyList<string> inputs, Func<Expr, bool> varies, int width) =>
        (this.il, this.inputs, this.varies, lanes) = (il, inputs, varies, new LaneInstructions(il, width));

    /// <summary>The compiled loop, and the expressions whose values it expects as its constants.</summary>
    public static (KernelBody Body, List<Expr> Hoisted) Emit(Expr[] outputs, IReadOnlyList<string> inputs, Func<Expr, bool> varies, int width)
    {
        Type buffer = typeof(double).MakeByRefType();
        var method = new DynamicMethod("Kernel", null, [typeof(object), buffer, buffer, buffer, typeof(nint), typeof(nint)], typeof(Kernel).Module)
        {
            InitLocals = false,
        };
        var emitter = new KernelEmitter(method.GetILGenerator(), inputs, varies, width);
        emitter.EmitLoop(outputs, width);
        // A delegate closed over a first argument is called without a shuffling stub.
        return (method.CreateDelegate<KernelBody>(null), emitter.hoisted);
    }

    private void EmitLoop(Expr[] outputs, int width)
    {
        Label top = il.DefineLabel();
        il.MarkLabel(top);
        EmitSharedValues(outputs);
        for (int row = 0; row < outputs.Length; row++)
        {
            EmitAddress(OpCodes.Ldarg_3, row);
            EmitValue(outputs[row]);
            il.Emit(OpCodes.Stobj, lanes.Type);
        }
        Advance(argument: 1, width * sizeof(double));
        Advance(argument: 3, width * sizeof(double));
        Advance(argument: 5, -width);
        il.Emit(OpCodes.Ldarg_S, (byte)5);
        il.Emit(OpCodes.Brtrue, top);
        il.Emit(OpCodes.Ret);
    }

    /// <summary>Inputs and values with several uses get locals. The rest stay on the stack, since the JIT optimises only so many locals.</summary>
    private void EmitSharedValues(Expr[] outputs)
    {
        List<Expr> nodes = Graph.Nodes(outputs).FindAll(node => varies(node));
        var uses = new Dictionary<Expr, int>();
        foreach (Expr used in nodes.SelectMany(node => node.Operands).Concat(outputs))
        {
            uses[used] = uses.GetValueOrDefault(used) + 1;
        }
        var depths = new Dictionary<Expr, int>();
        foreach (Expr node in nodes)
        {
            int depth = 1 + node.Operands.Select(operand => depths.GetValueOrDefault(operand)).DefaultIfEmpty().Max();
            if (uses[node] == 1 && node.Op != Op.Symbol && depth < DeepestInlining)
            {
                depths[node] = depth;
                continue;
            }
            EmitValue(node);
            il.Emit(OpCodes.Stloc, locals[node] = il.DeclareLocal(lanes.Type));
        }
    }

    private void EmitValue(Expr node)
    {
        if (locals.TryGetValue(node, out LocalBuilder? local))
        {
            il.Emit(OpCodes.Ldloc, local);
        }
        else if (!varies(node))
        {
            EmitInvariant(node);
            lanes.Broadcast();
        }
        else if (node.Op == Op.Symbol)
        {
            EmitAddress(OpCodes.Ldarg_1, inputs.IndexOfName(node.Name));
            il.Emit(OpCodes.Ldobj, lanes.Type);
        }
        else
        {
            lanes.Apply(node.Op, node.Operands.Length, operand => EmitValue(node[operand]));
        }
    }

    private void EmitInvariant(Expr node)
    {
        if (node.IsConstant)
        {
            il.Emit(OpCodes.Ldc_R8, node.Value);
            return;
        }
        if (!hoisted.Contains(node))
        {
            hoisted.Add(node);
        }
        il.Emit(OpCodes.Ldarg_2);
        il.Emit(OpCodes.Ldc_I4, hoisted.IndexOf(node) * sizeof(double));
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Ldind_R8);
    }

    private void EmitAddress(OpCode loadBuffer, int row)
    {
        il.Emit(loadBuffer);
        il.Emit(OpCodes.Ldarg_S, (byte)4);
        il.Emit(OpCodes.Ldc_I4, row * sizeof(double));
        il.Emit(OpCodes.Mul);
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
