namespace Pacemaker;

/// <summary>The parts of a model that depend on time and parameters alone, arranged so that they can be bounded over a stretch of time.</summary>
internal sealed class TimeInputs
{
    // How much steeper or larger a part may be inside a stretch than at both its ends, where a step's error estimate sees it.
    private const double MostHidden = 4;

    // A quarter of a period holds one turning point at most.
    private const double WidestAngle = Math.PI / 2;

    private readonly Tape switches;
    private readonly int switchCount;
    private readonly Tape shapes;
    private readonly (Expr Node, int Value, int Slope, int Argument)[] bends;

    private TimeInputs(Equations equations, IReadOnlyList<string> unknowns)
    {
        string time = equations.Inputs[^1];
        Expr[] conditions = equations.Resolve([.. equations.Resets.Select(reset => reset.Condition)]);
        Expr[] roots = [.. equations.Rates, .. conditions.Select(condition => Expr.Make(Op.IfLess, condition, 0, 1, 0))];
        List<Expr> timed = Graph.Using(roots, [time]);
        HashSet<Expr> withTime = [.. timed], withState = [.. Graph.Using(roots, unknowns)];
        bool IsKnown(Expr node) => !withState.Contains(node);

        Expr[] outcomes = [.. timed.Select(Outcome).OfType<Expr>().Where(outcome => outcome.Operands.All(IsKnown) && outcome.Operands.Any(withTime.Contains)).Distinct()];
        Expr[] bent = [.. timed.Where(node => IsKnown(node) && Bends(node, withTime))];
        Expr[] slopes = Graph.Derivative(bent, time);
        Expr[] bounded = [.. bent.Concat(slopes).Concat(bent.Select(node => node[0])).Distinct()];
        Dictionary<Expr, int> rows = bounded.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        string[] symbols = [.. equations.Parameters, time];
        (switches, switchCount) = (new Tape(outcomes, symbols), outcomes.Length);
        shapes = new Tape(bounded, symbols);
        bends = [.. bent.Select((node, k) => (node, rows[node], rows[slopes[k]], rows[node[0]]))];

        HashSet<Expr> drifting = Drifting(timed);
        bool IsTimedByState(Expr node) => Outcome(node) is { } outcome
            ? !outcome.Operands.All(IsKnown) && outcome.Operands.Any(drifting.Contains)
            : !IsKnown(node) && Bends(node, drifting);
        DependsOnState = !conditions.All(IsKnown) || timed.Exists(IsTimedByState);
        IsHarmonic = !HasSwitches && bent.All(node => node.Op is Op.Sin or Op.Cos);
    }

    public bool HasSwitches => switchCount > 0;

    /// <summary>Whether something happens at a time that the state decides, as with a reset or exp(-(t-x)^2), so that it cannot be foreseen.</summary>
    public bool DependsOnState { get; }

    /// <summary>Whether the inputs are made of ramps and sine waves alone, which have no pulse and no jump.</summary>
    public bool IsHarmonic { get; }

    /// <summary><paramref name="unknownParameters"/> are those that have no one value, as in a heterogeneous tissue.</summary>
    public static TimeInputs Of(Equations equations, params IReadOnlyList<string> unknownParameters) =>
        equations.Cached($"time inputs {string.Join(' ', unknownParameters)}", () => new TimeInputs(equations, [.. equations.Variables, .. unknownParameters]));

    /// <summary>Bounds on the outcome of each comparison. <paramref name="symbols"/> are the parameters and then time.</summary>
    public Interval[] Outcomes(ReadOnlySpan<Interval> symbols) => switches.Run(symbols, Interval.Apply)[..switchCount];

    /// <summary>Bounds for <see cref="HidesNothing"/>.</summary>
    public Interval[] Shapes(ReadOnlySpan<Interval> symbols) => shapes.Run(symbols, Interval.Apply);

    /// <summary>Whether the two ends of a stretch give warning of everything inside it. What is not a number there is passed over.</summary>
    public bool HidesNothing(Interval[] start, Interval[] inside, Interval[] end)
    {
        bool IsHidden(int row) => inside[row].Magnitude > MostHidden * Math.Max(start[row].Magnitude, end[row].Magnitude);
        foreach ((Expr node, int value, int slope, int argument) in bends)
        {
            bool hides = node.Op switch
            {
                Op.Sin or Op.Cos or Op.Tan => inside[argument].Width > WidestAngle,
                // The terms of a product's slope may cancel, which its bounds do not see. Its factors are tested for themselves.
                Op.Multiply or Op.Divide when inside[argument].Width > 0 => IsHidden(value),
                _ => IsHidden(slope) && inside[value].Width > 0,
            };
            if (hides)
            {
                return false;
            }
        }
        return true;
    }

    /// <summary>For an operation with a jump or a corner, a number that changes just there.</summary>
    private static Expr? Outcome(Expr node) => node.Op switch
    {
        Op.IfLess or Op.IfEqual => Expr.Make(node.Op, node[0], node[1], 1, 0),
        Op.Abs => Expr.Make(Op.IfLess, node[0], 0, 1, 0),
        Op.Floor => node,
        _ => null,
    };

    /// <summary>Whether an operation is smooth and not linear in its <paramref name="moving"/> operands.</summary>
    private static bool Bends(Expr node, HashSet<Expr> moving) => node.Op switch
    {
        Op.Add or Op.Subtract or Op.Negate or Op.IfLess or Op.IfEqual or Op.Abs or Op.Floor => false,
        Op.Multiply => node.Operands.All(moving.Contains),
        Op.Divide => moving.Contains(node[1]),
        _ => node.Operands.Any(moving.Contains),
    };

    /// <summary>The nodes that pass time on as a ramp or a polynomial does, and so may sweep a later function through a narrow range.</summary>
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
