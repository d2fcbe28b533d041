namespace Pacemaker.Integration;

/// <summary>
/// The parts of a model that depend on time and parameters alone, arranged so that they can be bounded over a stretch of time.
/// </summary>
internal sealed class TimeInputs
{
    // How much steeper or larger a part may be inside a stretch than at both its ends, where a step's error estimate sees it.
    private const double MostHidden = 4;

    // A quarter of a period holds one turning point at most.
    private const double WidestAngle = Math.PI / 2;

    private readonly Tape switches;
    private readonly Tape shapes;
    private readonly Signal[] signals;

    private TimeInputs(Equations equations, IReadOnlyList<string> unknowns, bool stopsAtTurns)
    {
        string time = equations.TimeInput;
        Expr[] conditions = equations.Resolve([.. equations.Resets.Select(reset => reset.Condition)]);
        Expr[] roots = [.. equations.Rates, .. conditions.Select(condition => Expr.IfLess(condition, 0, 1, 0))];
        List<Expr> timed = Graph.Using(roots, [time]);
        HashSet<Expr> withTime = [.. timed], withState = [.. Graph.Using(roots, unknowns)];
        bool IsKnown(Expr node) => !withState.Contains(node);
        bool IsInput(Expr node) => withTime.Contains(node) && IsKnown(node);

        // Where time meets the state, it is as an operand, or as the outcome of a comparison that chooses between two functions of the
        // state.
        Expr[] meetings = [.. timed.Where(node => !IsKnown(node))];
        IEnumerable<Expr> choices = meetings.Select(Graph.Outcome).OfType<Expr>()
            .Where(outcome => outcome.Operands.All(IsKnown) && outcome.Operands.Any(IsInput));
        Expr[] whole = [.. roots.Concat(meetings.SelectMany(node => node.Operands)).Where(IsInput).Concat(choices).Distinct()];
        Expr[] bent = [.. timed.Where(node => IsKnown(node) && Bends(node, withTime))];
        Dictionary<Expr, Expr> slopes = bent.Zip(Graph.Derivative(bent, time)).ToDictionary();

        // An input that meets the state in a threshold or a gate may pass it only near a peak. Stops at its turns let no step skip that.
        HashSet<Expr> waving = [.. bent];
        foreach (Expr node in timed.Where(node => node.Operands.Any(waving.Contains)))
        {
            waving.Add(node);
        }
        Expr[] Compared(Expr node) => Graph.Outcome(node)?.Operands is { } sides && !sides.All(IsKnown) ? sides : [];
        IEnumerable<Expr> gates = meetings.SelectMany(node => Bends(node, withTime) ? node.Operands : Compared(node));
        Expr[] gated = [.. Graph.Nodes(gates).Intersect(whole).Where(waving.Contains)];
        GatesAnInput = gated.Length > 0;

        OrderedDictionary<Expr, int> switchRows = [], shapeRows = [];
        static int Row(OrderedDictionary<Expr, int> rows, Expr node) => rows.TryAdd(node, rows.Count) ? rows.Count - 1 : rows[node];
        Bend BendAt(Expr part) => new(part.Op, Row(shapeRows, part), Row(shapeRows, slopes[part]), Row(shapeRows, part[0]));
        Signal Describe(Expr signal)
        {
            List<Expr> parts = Graph.Using([signal], [time]);
            int[] outcomes = [.. parts.Select(Graph.Outcome).OfType<Expr>().Select(outcome => Row(switchRows, outcome))];
            Bend[] bends = [.. parts.Where(slopes.ContainsKey).Select(BendAt)];
            int switchRow = outcomes.Length > 0 ? Row(switchRows, signal) : -1;
            return new Signal(switchRow, outcomes, bends.Length > 0 ? Row(shapeRows, signal) : -1, bends);
        }
        Signal Turns(Expr slope) => new(Row(switchRows, slope), [Row(switchRows, Expr.IfLess(slope, 0, 1, 0))], -1, []);
        signals = [.. whole.Select(Describe), .. Graph.Derivative(stopsAtTurns ? gated : [], time).Select(Turns)];
        switches = new Tape([.. switchRows.Keys], [.. equations.Parameters, time]);
        shapes = new Tape([.. shapeRows.Keys], [.. equations.Parameters, time]);

        HashSet<Expr> drifting = Drifting(timed);
        bool IsTimedByState(Expr node) =>
            Compared(node).Any(side => drifting.Contains(side) || waving.Contains(side)) || (!IsKnown(node) && Bends(node, drifting));
        DependsOnState = !conditions.All(IsKnown) || timed.Exists(IsTimedByState);
        IsHarmonic = !HasSwitches && bent.All(node => node.Op is Op.Sin or Op.Cos);
    }

    /// <summary>
    /// A largest part that is free of the state, with its rows and those of its own parts in the two tapes. While it is constant, they do
    /// not matter.
    /// </summary>
    private sealed record Signal(int SwitchRow, int[] Outcomes, int ShapeRow, Bend[] Bends);

    /// <summary>A smooth operation that is not linear, with the rows of its value, its slope and its first operand.</summary>
    private readonly record struct Bend(Op Op, int Value, int Slope, int Argument);

    public bool HasSwitches => switches.Size > 0;

    /// <summary>
    /// Whether something happens at a time that the state decides, as with a reset or exp(-(t-x)^2), so that it cannot be foreseen.
    /// </summary>
    public bool DependsOnState { get; }

    /// <summary>Whether a smooth input is compared with the state, or enters a nonlinear function together with it.</summary>
    public bool GatesAnInput { get; }

    /// <summary>Whether the inputs are made of ramps and sine waves alone, which have no pulse and no jump.</summary>
    public bool IsHarmonic { get; }

    /// <param name="equations">The equations.</param>
    /// <param name="stopsAtTurns">Whether the turns of a gated input count as switches.</param>
    /// <param name="unknownParameters">Those that have no one value, as in a heterogeneous tissue.</param>
    public static TimeInputs Of(Equations equations, bool stopsAtTurns = false, params IReadOnlyList<string> unknownParameters) =>
        equations.Cached(
            $"time inputs {stopsAtTurns} {string.Join(' ', unknownParameters)}",
            () => new TimeInputs(equations, [.. equations.Variables, .. unknownParameters], stopsAtTurns));

    /// <summary>
    /// Bounds for <see cref="MayJump"/> and <see cref="Jumps"/>. <paramref name="symbols"/> are the parameters and then time.
    /// </summary>
    public Interval[] Outcomes(ReadOnlySpan<Interval> symbols) => switches.Run(symbols, Interval.Apply);

    /// <summary>Bounds for <see cref="HidesNothing"/>.</summary>
    public Interval[] Shapes(ReadOnlySpan<Interval> symbols) => shapes.Run(symbols, Interval.Apply);

    /// <summary>Whether some comparison that matters may change its outcome in a stretch.</summary>
    public bool MayJump(Interval[] inside) => AnyOutcome(inside, row => inside[row].Width > 0);

    /// <summary>Whether one has different outcomes at its two ends.</summary>
    public bool Jumps(Interval[] start, Interval[] inside, Interval[] end) => AnyOutcome(inside, row => start[row] != end[row]);

    /// <summary>
    /// Whether the two ends of a stretch give warning of everything inside it. What is not a number there is passed over.
    /// </summary>
    public bool HidesNothing(Interval[] start, Interval[] inside, Interval[] end)
    {
        bool IsHidden(int row) => inside[row].Magnitude > MostHidden * Math.Max(start[row].Magnitude, end[row].Magnitude);
        bool Hides(Bend bend) => bend.Op switch
        {
            Op.Sin or Op.Cos or Op.Tan => inside[bend.Argument].Width > WidestAngle,
            // The terms of a product's slope may cancel, which its bounds do not see. Its factors are tested for themselves.
            Op.Multiply or Op.Divide when inside[bend.Argument].Width > 0 => IsHidden(bend.Value),
            _ => IsHidden(bend.Slope) && inside[bend.Value].Width > 0,
        };
        bool Moves(Signal signal) => signal.Bends.Length > 0 && inside[signal.ShapeRow].Width != 0;
        return !Array.Exists(signals, signal => Moves(signal) && Array.Exists(signal.Bends, Hides));
    }

    private bool AnyOutcome(Interval[] inside, Predicate<int> test) =>
        Array.Exists(signals, signal => Array.Exists(signal.Outcomes, test) && inside[signal.SwitchRow].Width != 0);

    /// <summary>Whether an operation is smooth and not linear in its <paramref name="moving"/> operands.</summary>
    private static bool Bends(Expr node, HashSet<Expr> moving) => node.Op switch
    {
        Op.Add or Op.Subtract or Op.Negate or Op.IfLess or Op.IfEqual or Op.Abs or Op.Floor or Op.Lookup => false,
        Op.Multiply => node.Operands.All(moving.Contains),
        Op.Divide => moving.Contains(node[1]),
        _ => node.Operands.Any(moving.Contains),
    };

    /// <summary>
    /// The nodes that pass time on as a ramp or a polynomial does, and so may sweep a later function through a narrow range.
    /// </summary>
    private static HashSet<Expr> Drifting(List<Expr> timed)
    {
        var drifting = new HashSet<Expr>();
        foreach (Expr node in timed)
        {
            bool drifts = node.Op switch
            {
                Op.Symbol => true,
                Op.Add or Op.Subtract or Op.Negate or Op.Multiply or Op.Abs => node.Operands.Any(drifting.Contains),
                Op.Divide or Op.Power => drifting.Contains(node[0]),
                Op.IfLess or Op.IfEqual => drifting.Contains(node[2]) || drifting.Contains(node[3]),
                _ => false,
            };
            if (drifts)
            {
                drifting.Add(node);
            }
        }
        return drifting;
    }
}
