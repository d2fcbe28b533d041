using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;

namespace Pacemaker.Models;

/// <summary>
/// Keeps a kernel's values in locals as its schedule is written out. Locals are reused, since the JIT tracks only so many.
/// Where they are rationed, there are few enough that each gets a register, and the value that is needed last gives way (Belady's rule).
/// The JIT's own choice takes a fifth longer, since loads are what such a kernel waits for.
/// </summary>
internal sealed class Registers(ILGenerator il, LaneInstructions lanes, Schedule schedule, bool areRationed)
{
    // Of 16, the rest hold the operands that come from memory and a kernel's running sum.
    private const int Ration = 14;

    // A value from memory is worth a register if one of this many next operations needs it again.
    private const int Soon = 20;

    private readonly Dictionary<Expr, LocalBuilder> held = [];
    private readonly Dictionary<Expr, int> spilled = [];
    private readonly HashSet<Expr> inMemory = [];
    private readonly Stack<LocalBuilder> spareLocals = [];
    private readonly Stack<int> spareSlots = [];
    private readonly LocalBuilder spillArea = il.DeclareLocal(typeof(nint));
    private int slots;

    /// <summary>Whether there are 16 vector registers. AVX-512 and Arm have 32.</summary>
    public static bool AreFew => X86Base.IsSupported && !Avx512F.IsSupported;

    /// <summary>Puts a value on the stack, unless it has been neither computed nor kept.</summary>
    public bool TryPush(Expr node)
    {
        if (held.TryGetValue(node, out LocalBuilder? local))
        {
            il.Emit(OpCodes.Ldloc, local);
            return true;
        }
        if (spilled.TryGetValue(node, out int slot))
        {
            PushAddress(slot);
            lanes.LoadAfresh();
            return true;
        }
        return false;
    }

    /// <summary>Takes a new value from the stack.</summary>
    public void Define(Expr node)
    {
        if (areRationed && held.Count >= Ration)
        {
            Evict(held.Keys.MaxBy(schedule.Wait)!);
        }
        held[node] = spareLocals.TryPop(out LocalBuilder? local) ? local : il.DeclareLocal(lanes.Type);
        il.Emit(OpCodes.Stloc, held[node]);
    }

    /// <summary>Gives a local to an operand that is in memory, if that saves loads.</summary>
    public void Offer(Expr node, Action<Expr> push)
    {
        bool isWorthwhile = areRationed
            ? held.Count < Ration && schedule.Wait(node) <= Soon
            : node.Op == Op.Symbol && schedule.Varies(node);
        if (isWorthwhile && !held.ContainsKey(node))
        {
            push(node);
            Define(node);
            inMemory.Add(node);
        }
    }

    /// <summary>Saves an input whose memory is about to be written over.</summary>
    public void Rescue(Expr input, Action<Expr> push)
    {
        if (!held.ContainsKey(input))
        {
            push(input);
            Define(input);
        }
        inMemory.Remove(input);
    }

    /// <summary>Frees the places of those values that no later operation needs.</summary>
    public void Release(IEnumerable<Expr> nodes)
    {
        foreach (Expr node in nodes.Where(node => !schedule.IsNeededLater(node)))
        {
            if (held.Remove(node, out LocalBuilder? local))
            {
                spareLocals.Push(local);
            }
            if (spilled.Remove(node, out int slot))
            {
                spareSlots.Push(slot);
            }
        }
    }

    /// <summary>Makes room on the stack for all that was spilled. Unlike the JIT's own, it starts on a cache line.</summary>
    public void AllocateSpillArea()
    {
        if (slots > 0)
        {
            il.Emit(OpCodes.Ldc_I4, slots * lanes.Bytes + CacheLine.Bytes);
            il.Emit(OpCodes.Conv_U);
            il.Emit(OpCodes.Localloc);
            lanes.Offset(CacheLine.Bytes - 1);
            il.Emit(OpCodes.Ldc_I4, -CacheLine.Bytes);
            il.Emit(OpCodes.Conv_I);
            il.Emit(OpCodes.And);
            il.Emit(OpCodes.Stloc, spillArea);
        }
    }

    private void Evict(Expr node)
    {
        if (inMemory.Add(node))
        {
            spilled[node] = spareSlots.TryPop(out int slot) ? slot : slots++;
            PushAddress(spilled[node]);
            il.Emit(OpCodes.Ldloc, held[node]);
            il.Emit(OpCodes.Stobj, lanes.Type);
        }
        spareLocals.Push(held[node]);
        held.Remove(node);
    }

    private void PushAddress(int slot)
    {
        il.Emit(OpCodes.Ldloc, spillArea);
        lanes.Offset(slot * lanes.Bytes);
    }
}
