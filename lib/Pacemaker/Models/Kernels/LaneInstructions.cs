using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Pacemaker.Models;

/// <summary>The IL for each operation on a double or on a vector of them.</summary>
internal sealed class LaneInstructions(ILGenerator il, int width)
{
    private const int MantissaBits = 52;

    private readonly Type library = width switch
    {
        1 => typeof(double),
        2 => typeof(Vector128),
        4 => typeof(Vector256),
        8 => typeof(Vector512),
        _ => throw new ArgumentOutOfRangeException(nameof(width)),
    };

    private readonly Dictionary<(string, Type), MethodInfo> methods = [];

    public Type Type { get; } = Of<double>(width);

    public int Bytes => width * sizeof(double);

    /// <summary>
    /// Loads from the address on the stack. The JIT would merge plain loads of one value, and then spill the register that held it.
    /// </summary>
    public void LoadAfresh()
    {
        il.Emit(OpCodes.Volatile);
        il.Emit(OpCodes.Ldobj, Type);
    }

    /// <summary>Takes two values from the stack, and leaves an integer that is zero unless the first is less in some lane.</summary>
    public void AnyLess()
    {
        Arithmetic(OpCodes.Clt, "LessThan", 2);
        if (width > 1)
        {
            Call("ExtractMostSignificantBits", Type);
        }
    }

    /// <summary>Adds a number to the address or the count on the stack.</summary>
    public void Offset(int amount)
    {
        il.Emit(OpCodes.Ldc_I4, amount);
        il.Emit(OpCodes.Add);
    }

    public void Broadcast()
    {
        if (width > 1)
        {
            Call("Create", typeof(double));
        }
    }

    public void SumLanes()
    {
        if (width > 1)
        {
            Call("Sum", Type);
        }
    }

    /// <summary>Takes the indices, the list of tables and a table's number from the stack.</summary>
    public void Lookup() => il.Emit(OpCodes.Call, Helper(nameof(Entries)).MakeGenericMethod(Type));

    /// <summary>Applies <paramref name="op"/> to operands that <paramref name="push"/> puts on the stack by number.</summary>
    public void Apply(Op op, int arity, Action<int> push)
    {
        for (int operand = 0; operand < arity; operand++)
        {
            push(operand);
            if (operand == 1 && op is Op.IfLess or Op.IfEqual)
            {
                Arithmetic(op == Op.IfLess ? OpCodes.Clt : OpCodes.Ceq, op == Op.IfLess ? "LessThan" : "Equals", 2);
            }
        }
        switch (op)
        {
            case Op.Add: Arithmetic(OpCodes.Add, "op_Addition", 2); break;
            case Op.Subtract: Arithmetic(OpCodes.Sub, "op_Subtraction", 2); break;
            case Op.Multiply: Arithmetic(OpCodes.Mul, "op_Multiply", 2); break;
            case Op.Divide: Arithmetic(OpCodes.Div, "op_Division", 2); break;
            case Op.Negate: Arithmetic(OpCodes.Neg, "op_UnaryNegation", 1); break;
            case Op.Sqrt or Op.Abs or Op.Floor: Call(op.ToString(), Type); break;
            case Op.Power when width == 1: Call("Pow", Type, Type); break;
            case Op.LikelyWholePower when width == 1:
                il.Emit(OpCodes.Call, typeof(Operations).GetMethod(nameof(Operations.LikelyWholePower))!);
                break;
            case Op.LikelyWholePower: il.Emit(OpCodes.Call, Helper(nameof(Powers)).MakeGenericMethod(Type)); break;
            case Op.Log or Op.Sin or Op.Cos when width == 1: Call(op.ToString(), Type); break;
            case Op.MultiplyAdd: Call("MultiplyAddEstimate", Type, Type, Type); break;
            case Op.AtMost: Call("MinNative", Type, Type); break;
            case Op.AtLeast: Call("MaxNative", Type, Type); break;
            case Op.IfLess or Op.IfEqual when width > 1: Call("ConditionalSelect", Type, Type, Type); break;
            case Op.IfLess or Op.IfEqual: il.Emit(OpCodes.Call, Helper(nameof(Choose))); break;
            case Op.ExponentFromLowBits when width == 1: il.Emit(OpCodes.Call, Helper(nameof(ExponentFromLowBits))); break;
            case Op.ExponentFromLowBits:
                Call("AsInt64", Type);
                il.Emit(OpCodes.Ldc_I4, MantissaBits);
                Call("op_LeftShift", Of<long>(width), typeof(int));
                Call("AsDouble", Of<long>(width));
                break;
            default:
                if (arity == 1)
                {
                    il.Emit(OpCodes.Dup);
                }
                il.Emit(OpCodes.Ldc_I4, (int)op);
                il.Emit(OpCodes.Call, Helper(nameof(LaneByLane)).MakeGenericMethod(Type));
                break;
        }
    }

    private static Type Of<T>(int width) => width switch
    {
        1 => typeof(T),
        2 => typeof(Vector128<T>),
        4 => typeof(Vector256<T>),
        _ => typeof(Vector512<T>),
    };

    private static MethodInfo Helper(string name) =>
        typeof(LaneInstructions).GetMethod(name, BindingFlags.Static | BindingFlags.NonPublic)!;

    private static double Choose(bool condition, double then, double otherwise) => condition ? then : otherwise;

    private static double ExponentFromLowBits(double x) =>
        Vector128.ShiftLeft(Vector128.CreateScalarUnsafe(x).AsInt64(), MantissaBits).AsDouble().ToScalar();

    private static T LaneByLane<T>(T first, T second, Op op) where T : struct
    {
        Span<double> a = MemoryMarshal.Cast<T, double>(new Span<T>(ref first));
        Span<double> b = MemoryMarshal.Cast<T, double>(new Span<T>(ref second));
        for (int lane = 0; lane < a.Length; lane++)
        {
            a[lane] = Operations.Apply(op, [a[lane], b[lane]]);
        }
        return first;
    }

    private static T Powers<T>(T bases, T exponents) where T : struct
    {
        double exponent = Unsafe.As<T, double>(ref exponents);
        foreach (ref double lane in MemoryMarshal.Cast<T, double>(new Span<T>(ref bases)))
        {
            lane = Operations.LikelyWholePower(lane, exponent);
        }
        return bases;
    }

    private static T Entries<T>(T indices, List<double[]> tables, int number) where T : struct
    {
        foreach (ref double lane in MemoryMarshal.Cast<T, double>(new Span<T>(ref indices)))
        {
            lane = Operations.Entry(tables[number], lane);
        }
        return indices;
    }

    private void Arithmetic(OpCode scalar, string vector, int arity)
    {
        if (width == 1)
        {
            il.Emit(scalar);
        }
        else
        {
            Call(vector, [.. Enumerable.Repeat(Type, arity)]);
        }
    }

    private void Call(string name, params Type[] parameters)
    {
        if (!methods.TryGetValue((name, parameters[0]), out MethodInfo? method))
        {
            Type element = parameters[0].IsGenericType ? parameters[0].GenericTypeArguments[0] : parameters[0];
            // Operators become instructions at once, where named forms such as Add are first inlined, at a cost in locals.
            Type owner = name.StartsWith("op_", StringComparison.Ordinal) ? parameters[0] : library;
            methods[(name, parameters[0])] = method = owner.GetMember(name, BindingFlags.Public | BindingFlags.Static).OfType<MethodInfo>()
                .OrderBy(candidate => candidate.IsGenericMethod)
                .Select(candidate => candidate.IsGenericMethod ? candidate.MakeGenericMethod(element) : candidate)
                .First(candidate => candidate.GetParameters().Select(parameter => parameter.ParameterType).SequenceEqual(parameters));
        }
        il.Emit(OpCodes.Call, method);
    }
}
