namespace Pacemaker.Models;

/// <summary>
/// Orders a kernel's operations so that independent chains, such as several exponentials, take turns.
/// A processor looks only so far ahead, and would otherwise wait out each chain's latency.
/// </summary>
internal sealed class Schedule
{
    // How many operations are put between a product and its use. More would spill values to memory.
    private const int Lead = 5;

    // An alternative of this many operations, such as the series at a removable singularity, is worth a branch around it.
    // The most is a bound on the depth of the expression that the JIT is then given.
    private const int FewestDeferred = 8, MostDeferred = 64;

    private readonly List<Expr> order;
    private readonly HashSet<Expr> deferred = [];
    private readonly Dictionary<Expr, Queue<int>> laterUses = [];
    private int now;

    public Schedule(Expr[] outputs, Func<Expr, bool> varies)
    {
        Varies = varies;
        List<Expr> operations = SlowestFirst(outputs).FindAll(IsOperation);
        Defer(operations, outputs);
        operations.RemoveAll(deferred.Contains);
        order = [.. Interleave(operations, [.. outputs]), .. outputs.Where(output => !IsOperation(output)).Distinct()];
        for (int time = 0; time < order.Count; time++)
        {
            foreach (Expr needed in Needs(order[time]))
            {
                laterUses.TryAdd(needed, []);
                laterUses[needed].Enqueue(time);
            }
        }
    }

    /// <summary>Whether a node depends on an input.</summary>
    public Func<Expr, bool> Varies { get; }

    /// <summary>Whether a node is computed in the loop, and is not just loaded.</summary>
    public bool IsOperation(Expr node) => node.Op != Op.Symbol && Varies(node);

    /// <summary>Whether an operation has no turn of its own, since only one alternative of a choice needs it.</summary>
    public bool IsDeferred(Expr node) => deferred.Contains(node);

    /// <summary>The values that a node's turn reads. An output that is only copied reads itself.</summary>
    public Expr[] Needs(Expr node) =>
        !IsOperation(node) ? [node]
        : Array.Exists(node.Operands, IsDeferred)
            ? [.. node.Operands.SelectMany(operand => IsDeferred(operand) ? Needs(operand) : [operand])]
        : node.Operands;

    /// <summary>The operations in turn, and then the outputs that are only copied. It can be played once.</summary>
    public IEnumerable<Expr> Play()
    {
        for (now = 0; now < order.Count; now++)
        {
            foreach (Expr needed in Needs(order[now]))
            {
                laterUses[needed].Dequeue();
            }
            yield return order[now];
        }
    }

    public bool IsNeededLater(Expr node) => Wait(node) < int.MaxValue;

    /// <summary>How many turns after the present one a value is next read.</summary>
    public int Wait(Expr node) =>
        laterUses.TryGetValue(node, out Queue<int>? times) && times.TryPeek(out int time) ? time - now : int.MaxValue;

    /// <summary>
    /// Every node after its operands, with the exponentials and the quotients first, so that the rest can fill their waits.
    /// </summary>
    private static List<Expr> SlowestFirst(Expr[] outputs) =>
        Graph.Nodes(Graph.Nodes(outputs).FindAll(node => node.Op == Op.Divide || Exponential.IsResult(node)).Concat(outputs));

    private static int Latency(Op op) => op switch
    {
        Op.Divide or Op.Sqrt => 4 * Lead,
        Op.Multiply or Op.MultiplyAdd => Lead,
        _ => Lead / 2,
    };

    private void Defer(List<Expr> operations, Expr[] outputs)
    {
        List<Expr> choices = operations.FindAll(node => node.Op == Op.IfLess);
        if (choices.Count == 0)
        {
            return;
        }
        var uses = operations.SelectMany(node => node.Operands).Concat(outputs).CountBy(node => node).ToDictionary();
        bool IsOwn(Expr node) => IsOperation(node) && node.Op != Op.IfLess && uses[node] == 1;
        foreach (Expr choice in choices.Where(choice => IsOwn(choice[2])))
        {
            List<Expr> own = [choice[2]];
            for (int i = 0; i < own.Count && own.Count < MostDeferred; i++)
            {
                own.AddRange(own[i].Operands.Where(IsOwn));
            }
            deferred.UnionWith(own.Count >= FewestDeferred ? own : []);
        }
    }

    /// <summary>
    /// Plays a processor that starts one operation per tick: of those whose operands are ready, an output, or else the earliest in
    /// <paramref name="nodes"/>. Keeping near that order keeps few values alive at once.
    /// </summary>
    private List<Expr> Interleave(List<Expr> nodes, HashSet<Expr> outputs)
    {
        var rank = new Dictionary<Expr, int>();
        var users = new List<int>[nodes.Count];
        int[] awaited = new int[nodes.Count];
        PriorityQueue<int, int> ready = new(), running = new();
        for (int i = 0; i < nodes.Count; i++)
        {
            rank[nodes[i]] = i;
            users[i] = [];
            foreach (Expr operand in Needs(nodes[i]))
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
        var started = new List<Expr>(nodes.Count);
        for (int tick = 0; started.Count < nodes.Count; tick++)
        {
            while (running.TryPeek(out _, out int finish) && finish <= tick)
            {
                foreach (int user in users[running.Dequeue()])
                {
                    if (--awaited[user] == 0)
                    {
                        ready.Enqueue(user, outputs.Contains(nodes[user]) ? -1 : user);
                    }
                }
            }
            if (ready.TryDequeue(out int next, out _))
            {
                started.Add(nodes[next]);
                running.Enqueue(next, tick + Latency(nodes[next].Op));
            }
        }
        return started;
    }
}
