using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Pacemaker.Firing;

/// <summary>
/// The classical Runge-Kutta method for many parameter points at once, one in each SIMD lane, with the times of their spikes.
/// Lanes share no arithmetic, so a point's result does not depend on its lane or its neighbours. For one thread.
/// </summary>
internal sealed class LaneStepper
{
    // After three blocks of one row per variable (the stage's point, the sum so far, the step's start) come these rows, then the varied
    // names.
    private enum Row { StepsTaken, Before, StartSlope, EndSlope, Crossed, Varied }

    // One stage must wait for the last, so it takes several of even the widest vectors to keep the processor busy.
    public const int Capacity = 32;

    private const int StepsBetweenCancellations = 4096;

    // As a part of the step, and far below the error of the cubic.
    private const double SpikeResolution = 1e-9;

    private readonly Model model;
    private readonly FiringPlan plan;
    private readonly IReadOnlyList<string> varied;
    private readonly Kernel inner;
    private readonly Kernel last;
    private readonly double[][] constants;
    private readonly Memory<double> rows;

    public LaneStepper(Model model, IReadOnlyList<string> varied, FiringPlan plan, int width)
    {
        (this.model, this.varied, this.plan) = (model, varied, plan);
        string key = $"lanes {width} {plan.Rounding} {plan.Variable} {plan.Start == 0} {string.Join(' ', varied)}";
        Kernel[] kernels = model.Equations.Cached(key, () => Compile(width));
        (inner, last) = (kernels[0], kernels[1]);
        double h = plan.Step;
        double[] Stage(Kernel kernel, double node, double reach, double weight) =>
            kernel.Bind([.. model.Parameters.Span, h, node, reach * h, weight * h, plan.Threshold, plan.Start]);
        double[] final = Stage(last, 1, 0, 1 / 6.0);
        constants = [Stage(inner, 0, 0.5, 1 / 6.0), Stage(inner, 0.5, 0.5, 1 / 3.0), Stage(inner, 0.5, 1, 1 / 3.0), final];
        int length = (3 * model.Dimension + (int)Row.Varied + varied.Count) * Capacity;
        double[] memory = CacheLine.Allocate(length);
        rows = memory.AsMemory(CacheLine.Start(memory), length);
    }

    /// <summary>Puts a lane at the start with these values of the varied parameters or initial values.</summary>
    public void Start(int lane, ReadOnlySpan<double> values)
    {
        for (int row = 0; row < 3 * model.Dimension; row++)
        {
            int replaced = varied.IndexOfName(model.Variables[row % model.Dimension]);
            rows.Span[row * Capacity + lane] = replaced >= 0 ? values[replaced] : model.InitialState[row % model.Dimension];
        }
        for (Row row = 0; row < Row.Varied + values.Length; row++)
        {
            Values(row)[lane] = row < Row.Varied ? 0 : values[row - Row.Varied];
        }
    }

    public void Move(int from, int to)
    {
        for (int start = 0; start < rows.Length; start += Capacity)
        {
            rows.Span[start + to] = rows.Span[start + from];
        }
    }

    public double Time(int lane) => plan.Start + Values(Row.StepsTaken)[lane] * plan.Step;

    public void CopyState(int lane, Span<double> state)
    {
        for (int i = 0; i < state.Length; i++)
        {
            state[i] = rows.Span[i * Capacity + lane];
        }
    }

    /// <summary>Advances the first <paramref name="lanes"/> lanes, and reports each spike's lane and time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(int lanes, long steps, Action<int, double> spike)
    {
        Span<double> all = rows.Span, crossed = Values(Row.Crossed)[..lanes];
        ReadOnlySpan<long> flags = MemoryMarshal.Cast<double, long>(crossed);
        int count = inner.Padded(lanes);
        for (long step = 0; step < steps; step++)
        {
            for (int stage = 0; stage < 4; stage++)
            {
                (stage < 3 ? inner : last).Evaluate(all, constants[stage], all, Capacity, count);
            }
            for (int lane = flags.IndexOfAnyExcept(0); lane >= 0; lane = flags.IndexOfAnyExcept(0))
            {
                crossed[lane] = 0;
                spike(lane, SpikeTime(lane));
            }
            if (step % StepsBetweenCancellations == 0)
            {
                Work.ThrowIfCancelled();
            }
        }
    }

    /// <summary>Where the cubic through the ends of the last step meets the threshold.</summary>
    private double SpikeTime(int lane)
    {
        double before = Values(Row.Before)[lane] - plan.Threshold;
        double after = rows.Span[plan.Variable * Capacity + lane] - plan.Threshold;
        double change = after - before;
        double start = plan.Step * Values(Row.StartSlope)[lane];
        double end = plan.Step * Values(Row.EndSlope)[lane];
        double Cubic(double s) => before + s * (change + (1 - s) * (start - change + s * (2 * change - start - end)));
        return Time(lane) - plan.Step * (1 - Roots.Between(Cubic, 0, before, 1, after, SpikeResolution));
    }

    private Span<double> Values(Row row) => rows.Span.Slice((3 * model.Dimension + (int)row) * Capacity, Capacity);

    /// <summary>A kernel for the first three stages, and one for the last, which also watches the threshold.</summary>
    private Kernel[] Compile(int width)
    {
        Equations equations = model.Equations;
        string[] sums = [.. equations.Variables.Select(name => $"(sum {name})")];
        string[] starts = [.. equations.Variables.Select(name => $"(start {name})")];
        IEnumerable<string> records = Enum.GetNames<Row>()[..^1].Select(row => $"({row})");
        string[] inputs = [.. equations.Variables, .. sums, .. starts, .. records, .. varied.Select(name => $"(varied {name})")];
        string[] parameters = [.. equations.Parameters, "(step)", "(node)", "(reach)", "(weight)", "(threshold)", "(origin)"];
        static Expr Named(object name) => Expr.Symbol($"({name})");

        Expr time = (Named(Row.StepsTaken) + Named("node")) * Named("step") + (plan.Start == 0 ? 0 : Named("origin"));
        Expr[] rates = Graph.Substitute(equations.Rates, name =>
            name.IsSameName(equations.Inputs[^1]) ? time
            : varied.HasName(name) && equations.Parameters.HasName(name) ? Named($"varied {name}")
            : null);
        Expr[] Advanced(string[] from, string by) =>
            [.. rates.Select((rate, i) => Expr.Make(Op.MultiplyAdd, Named(by), rate, Expr.Symbol(from[i])))];
        Expr[] sum = Advanced(sums, "weight");
        Expr before = Expr.Symbol(starts[plan.Variable]), threshold = Named("threshold");
        Expr crossed = Expr.IfLess(before, threshold, Expr.IfLess(sum[plan.Variable], threshold, 0, 1), 0);
        // The last stage's slope serves for the end of this step and the start of the next.
        Expr startSlope = Expr.If(Named(Row.StepsTaken), Named(Row.EndSlope), rates[plan.Variable]);
        Expr[] recorded = [Named(Row.StepsTaken) + 1, before, startSlope, rates[plan.Variable], crossed];
        var layout = new KernelLayout(width) { InPlaceStride = Capacity, IsBoundRarely = true, Rounding = plan.Rounding };
        return
        [
            new Kernel([.. Advanced(starts, "reach"), .. sum], inputs, parameters, layout),
            new Kernel([.. sum, .. sum, .. sum, .. recorded], inputs, parameters, layout),
        ];
    }
}
