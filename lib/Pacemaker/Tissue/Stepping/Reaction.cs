using System.Runtime.CompilerServices;

namespace Pacemaker.Tissues;

/// <summary>The rates on a lattice without diffusion: the cell's own, the stimuli, and what flows in over the edges.</summary>
internal sealed class Reaction
{
    private readonly Tissue tissue;
    private readonly Lattice lattice;
    private readonly SourceTerm[] sources;
    private readonly double[] parameters, constants, amplitudes;
    private readonly bool[] areOn;
    private readonly Kernel rates, stiffness;
    private double[]? stiffnessConstants;

    public Reaction(Tissue tissue, Lattice lattice, SourceTerm[] stimuli, int width)
    {
        (this.tissue, this.lattice) = (tissue, lattice);
        sources = [.. stimuli, .. tissue.Ends.Where(end => !end.IsFixed).Select(Influx)];
        amplitudes = new double[sources.Length];
        areOn = new bool[sources.Length];
        string[] varying = tissue.Varying;
        Model cell = tissue.Cell.WithoutIdleTerms(varying);
        (Equations equations, var guard) = (cell.Equations, new RootGuard(cell, varying));
        Rooted = guard.Variables;
        // Time is the same at every node, so it is the last parameter.
        string[] inputs = [.. equations.Variables, .. varying], names = [.. equations.Parameters, .. guard.Slacks, equations.TimeInput];
        var layout = new KernelLayout(width) { IsBoundRarely = !equations.UsesTime, TakesWholeLines = true, Rounding = Rounding.Quick };
        string key = string.Join(' ', [$"{width}", .. inputs, .. guard.Slacks]);
        Kernel Compile(string purpose, Func<Expr[]> outputs) =>
            equations.Cached($"tissue {purpose} {key}", () => new Kernel(outputs(), inputs, names, layout));
        rates = Compile("rates", () => guard.Rates);
        stiffness = Compile("stiffness", () => guard.AwayFromZero(RowBounds(equations)));
        parameters = [.. tissue.Cell.Parameters.Span, .. new double[Rooted.Length], 0];
        constants = rates.Bind(parameters);
    }

    /// <summary>The variables that have a <see cref="RootGuard"/>.</summary>
    public int[] Rooted { get; }

    /// <summary>Sets how far below zero each of them may stray.</summary>
    public void SetSlacks(Func<int, double> slackOf)
    {
        foreach ((int k, int variable) in Rooted.Index())
        {
            parameters[tissue.Cell.Parameters.Count + k] = slackOf(variable);
        }
        rates.Bind(parameters, constants);
    }

    /// <summary>Switches the stimuli on or off for a step from this time, and gives the time that it must not pass.</summary>
    public double BeginStep(double time, double limit)
    {
        for (int k = 0; k < sources.Length; k++)
        {
            (double stop, areOn[k]) = sources[k].Waveform.From(time);
            limit = Math.Min(limit, stop);
        }
        return limit;
    }

    /// <summary>Sets the time, within that step, of what is evaluated next.</summary>
    public void SetTime(double time)
    {
        if (tissue.Cell.Equations.UsesTime)
        {
            parameters[^1] = time;
            rates.Bind(parameters, constants);
        }
        for (int k = 0; k < sources.Length; k++)
        {
            double amplitude = areOn[k] ? sources[k].Waveform.At(time) : 0;
            amplitudes[k] = double.IsFinite(amplitude)
                ? amplitude
                : throw new InputException($"The stimulus is {amplitude.Show()} at t = {time.Show()}.");
        }
    }

    /// <summary>The rates at some nodes of a row, in whole cache lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(int copy, int row, int column, int count, Span<double> output)
    {
        int columns = tissue.Mesh.Columns;
        rates.Evaluate(lattice.From(copy, 0, row, column), constants, output, lattice.Stride, count);
        for (int k = 0; k < sources.Length; k++)
        {
            if (amplitudes[k] != 0)
            {
                ReadOnlySpan<double> shape = sources[k].Shape.AsSpan(row * columns + column, Math.Min(count, columns - column));
                Span<double> rate = output[(sources[k].Variable * lattice.Stride)..];
                for (int j = 0; j < shape.Length; j++)
                {
                    rate[j] += amplitudes[k] * shape[j];
                }
            }
        }
    }

    /// <summary>
    /// Writes the largest Gershgorin bound that each variable's row of the Jacobian has at any node. One that is not finite is passed over.
    /// </summary>
    public void Stiffness(int copy, double time, Span<double> bounds)
    {
        parameters[^1] = time;
        stiffnessConstants = stiffness.Bind(parameters, stiffnessConstants);
        bounds.Clear();
        for (int row = 0; row < tissue.Mesh.Rows; row++)
        {
            for (int column = 0; column < lattice.Padded; column += Lattice.Tile)
            {
                int count = Math.Min(Lattice.Tile, lattice.Padded - column);
                Span<double> scratch = lattice.From(Lattice.Scratch, 0, 0);
                stiffness.Evaluate(lattice.From(copy, 0, row, column), stiffnessConstants, scratch, lattice.Stride, count);
                for (int i = 0; i < bounds.Length; i++)
                {
                    double bound = Extent.SizeOf(lattice.From(Lattice.Scratch, i, 0)[..count]);
                    bounds[i] = Math.Max(bounds[i], double.IsFinite(bound) ? bound : 0);
                }
            }
        }
    }

    // Gershgorin's bound after the scaling that balances each pair of variables, so it does not depend on their units.
    private static Expr[] RowBounds(Equations equations)
    {
        int n = equations.Variables.Count;
        Expr[] jacobian = Graph.Jacobian(equations.Rates, equations.Variables);
        Expr Entry(int i, int j) =>
            i == j
                ? Expr.Abs(jacobian[i * n + i])
                : Expr.Make(Op.Sqrt, Expr.Abs(jacobian[i * n + j] * jacobian[j * n + i]));
        return [.. Enumerable.Range(0, n).Select(i => Enumerable.Range(0, n).Aggregate(Expr.Zero, (sum, j) => sum + Entry(i, j)))];
    }

    /// <summary>What flows in over an edge is shared out over the length that belongs to the nodes on it.</summary>
    private SourceTerm Influx(EndCondition end)
    {
        TissueMesh mesh = tissue.Mesh;
        double[] shape = new double[mesh.Count];
        foreach (int node in mesh.NodesOn(end.Edge))
        {
            shape[node] = end.Value / mesh.AxisTo(end.Edge)!.Share(0);
        }
        return new SourceTerm(end.Variable, shape, new Waveform());
    }
}
