using System.Runtime.Intrinsics.X86;

namespace Pacemaker.Models;

/// <summary>
/// Orders a kernel's operations so that independent chains, such as several exponentials, take turns.
/// A processor looks only so far ahead, and would otherwise wait out each chain's latency.
/// </summary>
internal static class Schedule
{
    /// <summary>Whether there are 16 vector registers. AVX-512 and Arm have 32.</summary>
    public static bool HasFewRegisters => X86Base.IsSupported && !Avx512F.IsSupported;

    // How many operations are put between a product and its use. With few registers, more would spill values to memory.
    private static int Lead => HasFewRegisters ? 3 : 4;

    /// <summary>
    /// Every node after its operands, in four phases: the arguments of the exponentials, the exponentials, the quotients and the rest.
    /// The long chains then run side by side, with the registers to themselves.
    /// </summary>
    public static List<Expr> SlowestFirst(Expr[] outputs)
    {
        List<Expr> nodes = Graph.Nodes(outputs);
        Predicate<Expr>[] phases = [Exponential.IsArgument, Exponential.IsResult, node => node.Op == Op.Divide];
        return Graph.Nodes(phases.SelectMany(nodes.FindAll).Concat(outputs));
    }

    /// <summary>
    /// Plays a processor that starts one operation per tick: of those whose operands are ready, the earliest in <paramref name="nodes"/>.
    /// Keeping near that order keeps few values alive at once. Symbols are left out, to be loaded when they are needed.
    /// </summary>
    public static List<Expr> Interleave(List<Expr> nodes)
    {
        nodes = nodes.FindAll(node => node.Op != Op.Symbol);
        var rank = new Dictionary<Expr, int>();
        var users = new List<int>[nodes.Count];
        int[] awaited = new int[nodes.Count];
        PriorityQueue<int, int> ready = new(), running = new();
        for (int i = 0; i < nodes.Count; i++)
        {
            (rank[nodes[i]], users[i]) = (i, []);
            foreach (Expr operand in nodes[i].Operands)
            {
                if (rank.TryGetValue(operand, out int source))
                {
                    users[source].Add(i);
                    awaited[i]++;
                }
            }
            if (awaited[i] == 0)
            {
                ready.Enqueue(i, i);
            }
        }
        var order = new List<Expr>(nodes.Count);
        for (int tick = 0; order.Count < nodes.Count; tick++)
        {
            while (running.TryPeek(out _, out int finish) && finish <= tick)
            {
                foreach (int user in users[running.Dequeue()])
                {
                    if (--awaited[user] == 0)
                    {
                        ready.Enqueue(user, user);
                    }
                }
            }
            if (ready.TryDequeue(out int next, out _))
            {
                order.Add(nodes[next]);
                running.Enqueue(next, tick + Latency(nodes[next].Op));
            }
        }
        return order;
    }

    private static int Latency(Op op) => op switch
    {
        Op.Divide or Op.Sqrt => 4 * Lead,
        Op.Multiply or Op.MultiplyAdd => Lead,
        _ => Lead / 2,
    };
}
