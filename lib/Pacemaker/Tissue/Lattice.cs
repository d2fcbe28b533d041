using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Pacemaker.Tissues;

/// <summary>
/// The method of lines: a few copies of a tissue's state, laid out for SIMD, and the one pass that makes a Runge-Kutta stage from them.
/// Each row of nodes is followed by a margin, which holds its right ghost node and the next row's left one.
/// Diffusion is in conservative form: each node gains what flows in over its faces, which is of second order also where D varies.
/// </summary>
internal sealed class Lattice
{
    public const int Copies = 5;

    private const int Margin = 8;

    // Few enough nodes that their rates are still in the first-level cache when the stencil reads them.
    private const int Tile = 256;
    private const int NodesPerBand = 4096;

    private readonly Tissue tissue;
    private readonly TissueMesh mesh;
    private readonly int variables, inputs, padded, pitch, stride, origin, bands;
    private readonly double[] memory, parameters, constants, changes, sizes, amplitudes;
    private readonly Conductances[] conductances;
    private readonly SourceTerm[] sources;
    private readonly EndCondition[] fixedEnds;
    private readonly Kernel rates, stiffness;
    private readonly BandTeam team;
    private double[]? stiffnessConstants;
    private (Stage Stage, Slots Slots, bool Measure) job;

    public Lattice(Tissue tissue, SourceTerm[] stimuli, int width)
    {
        (this.tissue, mesh, variables) = (tissue, tissue.Mesh, tissue.Cell.Dimension);
        if (Array.Find(tissue.Ends, end => mesh.AxisTo(end.Edge) is null) is { } missing)
        {
            throw new InputException($"A cable has a left and a right end, so nothing can be set {missing.Where}. Make it a Sheet or a Rectangle.");
        }
        inputs = variables + tissue.Heterogeneities.Length;
        padded = (mesh.Columns + Margin - 1) / Margin * Margin;
        pitch = padded + Margin;
        stride = mesh.Rows * pitch + Margin;
        memory = CacheLine.Allocate((Copies + 1) * inputs * stride + Margin);
        origin = CacheLine.Start(memory, Margin);
        bands = (int)Math.Clamp(mesh.Count / NodesPerBand, 1, mesh.Rows);
        changes = new double[bands * variables];
        sizes = new double[bands * variables];
        team = new BandTeam(bands, SweepBand);
        conductances = [.. Enumerable.Range(0, variables).Select(ConductancesOf)];
        fixedEnds = Array.FindAll(tissue.Ends, end => end.IsFixed);
        sources = [.. stimuli, .. tissue.Ends.Where(end => !end.IsFixed).Select(Influx)];
        amplitudes = new double[sources.Length];
        rates = Compile("rates", equations => equations.Rates, width);
        stiffness = Compile("stiffness", RowBounds, width);
        parameters = [.. tissue.Cell.Parameters.Span, 0];
        constants = rates.Bind(parameters);
        foreach ((int i, Heterogeneity varying) in tissue.Heterogeneities.Index())
        {
            WriteParameter(variables + i, varying);
        }
    }

    /// <summary>Which copy holds the start of the step and each vector that a <see cref="Stage"/> names, and which takes the result.</summary>
    public readonly record struct Slots(int Start, int First, int Older, int Last, int Target);

    /// <summary>The distance from one variable to the next, in a copy and among the rates that a reaction gives.</summary>
    public int Stride => stride;

    /// <summary>About how many numbers a lattice holds. One more copy than is named receives the kernel's output.</summary>
    public static double Size(Tissue tissue)
    {
        double perField = (tissue.Mesh.Rows + 1.0) * (tissue.Mesh.Columns + 2.0 * Margin);
        int fields = (Copies + 1) * (tissue.Cell.Dimension + tissue.Heterogeneities.Length) + 2 * tissue.Diffusivities.Count(one => one.Varies);
        return fields * perField;
    }

    public void Write(int copy, int variable, ReadOnlySpan<double> values)
    {
        for (int row = 0; row < mesh.Rows; row++)
        {
            values.Slice(row * mesh.Columns, mesh.Columns).CopyTo(memory.AsSpan(Start(copy, variable, row)));
            SetEnds(copy, variable, row);
        }
    }

    public void Read(int copy, int variable, Span<double> values)
    {
        for (int row = 0; row < mesh.Rows; row++)
        {
            memory.AsSpan(Start(copy, variable, row), mesh.Columns).CopyTo(values[(row * mesh.Columns)..]);
        }
    }

    public double Value(int copy, int variable, int node) => memory[Start(copy, variable, node / mesh.Columns) + node % mesh.Columns];

    /// <summary>A variable along a cable, in whole vectors. <see cref="SetEnds"/> must follow a change.</summary>
    public Span<double> Row(int copy, int variable) => memory.AsSpan(Start(copy, variable, 0), padded);

    /// <summary>Applies the fixed values to a row, and fills in its ghost nodes.</summary>
    public void SetEnds(int copy, int variable, int row = 0)
    {
        int start = Start(copy, variable, row);
        foreach (EndCondition end in fixedEnds)
        {
            (int first, int count) = end.Edge switch
            {
                Edge.Left => (0, 1),
                Edge.Right => (mesh.Columns - 1, 1),
                Edge.Bottom => (0, row == 0 ? mesh.Columns : 0),
                _ => (0, row == mesh.Rows - 1 ? mesh.Columns : 0),
            };
            memory.AsSpan(start + first, end.Variable == variable ? count : 0).Fill(end.Value);
        }
        memory[start - 1] = memory[start + mesh.X.Inside(-1)];
        // The lanes past the last node repeat its ghost, so they hold values that are safe to compute with and to measure.
        memory.AsSpan(start + mesh.Columns, padded + 1 - mesh.Columns).Fill(memory[start + mesh.X.Inside(mesh.Columns)]);
    }

    /// <summary>Sets the time of what is evaluated next, within the step that has this middle.</summary>
    public void SetTime(double time, double middle)
    {
        if (tissue.Cell.Equations.UsesTime)
        {
            parameters[^1] = time;
            rates.Bind(parameters, constants);
        }
        for (int k = 0; k < sources.Length; k++)
        {
            amplitudes[k] = sources[k].Waveform?.At(time, middle) ?? 1;
        }
    }

    /// <summary>Computes a stage, whose rate is already multiplied by the step.</summary>
    public void Sweep(Stage stage, Slots slots, bool measure)
    {
        job = (stage, slots, measure);
        team.Run();
    }

    /// <summary>A cable's rates without diffusion.</summary>
    public void React(int copy, Span<double> output) => React(copy, 0, 0, padded, output);

    /// <summary>After a measured sweep: a variable's largest change from the stage before, and its largest size.</summary>
    public (double Change, double Size) Measured(int variable)
    {
        (double change, double size) = (0, 0);
        for (int i = variable; i < changes.Length; i += variables)
        {
            change = Math.Max(change, changes[i]);
            size = Math.Max(size, sizes[i]);
        }
        return (change, size);
    }

    /// <summary>Estimates from above of the Jacobian's spectral radius: for the reaction alone, and with diffusion.</summary>
    public (double Reaction, double Whole) SpectralRadii(int copy, double time)
    {
        parameters[^1] = time;
        stiffnessConstants = stiffness.Bind(parameters, stiffnessConstants);
        (double reaction, double whole) = (0, 0);
        for (int row = 0; row < mesh.Rows; row++)
        {
            for (int column = 0; column < padded; column += Tile)
            {
                int count = Math.Min(Tile, padded - column);
                stiffness.Evaluate(memory.AsSpan(Start(copy, 0, row) + column), stiffnessConstants, memory.AsSpan(Start(Copies, 0, 0)), stride, count);
                for (int i = 0; i < variables; i++)
                {
                    double bound = Largest(memory.AsSpan(Start(Copies, i, 0), count), default).Size;
                    bound = double.IsFinite(bound) ? bound : 0;
                    reaction = Math.Max(reaction, bound);
                    whole = Math.Max(whole, bound + 4 * (conductances[i].AlongX + conductances[i].AlongY));
                }
            }
        }
        return (reaction, whole);
    }

    // Gershgorin's bound after the scaling that balances each pair of variables, so it does not depend on their units.
    private static Expr[] RowBounds(Equations equations)
    {
        int n = equations.Variables.Count;
        Expr[] jacobian = Graph.Jacobian(equations.Rates, equations.Variables);
        Expr Entry(int i, int j) =>
            i == j ? Expr.Make(Op.Abs, jacobian[i * n + i]) : Expr.Make(Op.Sqrt, Expr.Make(Op.Abs, jacobian[i * n + j] * jacobian[j * n + i]));
        return [.. Enumerable.Range(0, n).Select(i => Enumerable.Range(0, n).Aggregate(Expr.Zero, (sum, j) => sum + Entry(i, j)))];
    }

    /// <summary>The largest distance of the values from others, if any are given, and their largest size. A NaN is passed on in the size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Change, double Size) Largest(ReadOnlySpan<double> values, ReadOnlySpan<double> others)
    {
        ReadOnlySpan<Vector<double>> a = MemoryMarshal.Cast<double, Vector<double>>(values);
        ReadOnlySpan<Vector<double>> b = others.IsEmpty ? a : MemoryMarshal.Cast<double, Vector<double>>(others);
        Vector<double> change = default, size = default, poison = default;
        for (int i = 0; i < a.Length; i++)
        {
            Vector<double> difference = Vector.Abs(a[i] - b[i]);
            change = Vector.MaxNative(change, difference);
            size = Vector.MaxNative(size, Vector.Abs(a[i]));
            poison += difference;
        }
        (double Change, double Size) result = (0, 0 * Vector.Sum(poison));
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            result = (Math.Max(result.Change, change[lane]), Math.Max(result.Size, size[lane]));
        }
        return result;
    }

    private Kernel Compile(string purpose, Func<Equations, IReadOnlyList<Expr>> outputs, int width)
    {
        Equations equations = tissue.Cell.WithoutIdleTerms([.. tissue.Heterogeneities.Select(varying => varying.Parameter)]).Equations;
        string[] names = [.. equations.Variables, .. tissue.Heterogeneities.Select(varying => varying.Parameter)];
        // Time is the same at every node, so it is a parameter here.
        return equations.Cached($"tissue {purpose} {width} {string.Join(' ', names)}",
            () => new Kernel(outputs(equations), names, [.. equations.Parameters, equations.Inputs[^1]], new KernelLayout(width) { IsBoundRarely = !equations.UsesTime }));
    }

    private void WriteParameter(int input, Heterogeneity varying)
    {
        double[] values = [.. Enumerable.Range(0, (int)mesh.Count).Select(mesh.Place).Select(place => varying.ValueAt(place.X, place.Y))];
        if (Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and int node)
        {
            throw new InputException($"'{varying.Parameter}' is {values[node].Show()} at {mesh.Describe(node)}.");
        }
        for (int copy = 0; copy < Copies; copy++)
        {
            Write(copy, input, values);
        }
    }

    /// <summary>What flows in over an edge is shared out over the length that belongs to the nodes on it.</summary>
    private SourceTerm Influx(EndCondition end)
    {
        double[] shape = new double[mesh.Count];
        foreach (int node in mesh.NodesOn(end.Edge))
        {
            shape[node] = end.Value / mesh.AxisTo(end.Edge)!.Share(0);
        }
        return new SourceTerm(end.Variable, shape, null);
    }

    private Conductances ConductancesOf(int variable)
    {
        Diffusivity diffusivity = tissue.Diffusivities[variable];
        string name = tissue.Cell.Variables[variable];
        double perX = 1 / (mesh.X.Spacing * mesh.X.Spacing);
        double perY = mesh.Y is { Spacing: var spacing } ? 1 / (spacing * spacing) : 0;
        if (!diffusivity.Varies)
        {
            return new Conductances(perX * diffusivity.AlongX, perY * diffusivity.AlongY);
        }
        double[] right = new double[stride + pitch], above = new double[stride + pitch];
        for (int row = -1; row < mesh.Rows; row++)
        {
            for (int column = -1; column < mesh.Columns; column++)
            {
                int at = FaceIndex(row, column);
                right[at] = row < 0 ? 0 : perX * diffusivity.Between(mesh, column, row, alongY: false, name);
                above[at] = column < 0 || !mesh.IsSheet ? 0 : perY * diffusivity.Between(mesh, column, row, alongY: true, name);
            }
        }
        return new Conductances(right.Max(), above.Max(), right, above);
    }

    private int FaceIndex(int row, int column) => Margin + (row + 1) * pitch + column;

    private int Start(int copy, int variable, int row) => origin + (copy * inputs + variable) * stride + row * pitch;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void React(int copy, int row, int column, int count, Span<double> output)
    {
        rates.Evaluate(memory.AsSpan(Start(copy, 0, row) + column), constants, output, stride, count);
        for (int k = 0; k < sources.Length; k++)
        {
            if (amplitudes[k] != 0)
            {
                ReadOnlySpan<double> shape = sources[k].Shape.AsSpan(row * mesh.Columns + column, Math.Min(count, mesh.Columns - column));
                Span<double> rate = output[(sources[k].Variable * stride)..];
                for (int j = 0; j < shape.Length; j++)
                {
                    rate[j] += amplitudes[k] * shape[j];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepBand(int band)
    {
        int firstRow = (int)((long)band * mesh.Rows / bands), endRow = (int)((band + 1L) * mesh.Rows / bands);
        for (int row = firstRow; row < endRow; row++)
        {
            for (int column = 0; column < padded; column += Tile)
            {
                int count = Math.Min(Tile, padded - column);
                React(job.Slots.Last, row, column, count, memory.AsSpan(Start(Copies, 0, firstRow)));
                for (int i = 0; i < variables; i++)
                {
                    ref double reaction = ref memory[Start(Copies, i, firstRow)];
                    if (conductances[i].Right is not null)
                    {
                        AddUnevenDiffusion(i, row, column, count, ref reaction);
                    }
                    Combine(i, row, column, count, ref reaction);
                }
            }
            for (int i = 0; i < variables; i++)
            {
                SetEnds(job.Slots.Target, i, row);
                if (job.Measure)
                {
                    Span<double> target = memory.AsSpan(Start(job.Slots.Target, i, row), padded);
                    (double change, double size) = Largest(target, memory.AsSpan(Start(job.Slots.Last, i, row), padded));
                    int k = band * variables + i;
                    changes[k] = row == firstRow ? change : Math.Max(changes[k], change);
                    sizes[k] = row == firstRow ? size : Math.Max(sizes[k], size);
                }
            }
        }
    }

    /// <summary>How far it is in memory from a row to those below and above it.</summary>
    private (nint Below, nint Above) Neighbours(int row) =>
        mesh.Y is { } axis ? ((axis.Inside(row - 1) - row) * pitch, (axis.Inside(row + 1) - row) * pitch) : (0, 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddUnevenDiffusion(int variable, int row, int column, int count, ref double rate)
    {
        ref double last = ref memory[Start(job.Slots.Last, variable, row) + column];
        ref double toRight = ref conductances[variable].Right![FaceIndex(row, column)];
        ref double toAbove = ref conductances[variable].Above![FaceIndex(row, column)];
        (nint below, nint above) = Neighbours(row);
        for (nint j = 0; j < count; j += Vector<double>.Count)
        {
            Vector<double> u = Load(ref last, j);
            Vector<double> alongX = Load(ref toRight, j) * (Load(ref last, j + 1) - u) + Load(ref toRight, j - 1) * (Load(ref last, j - 1) - u);
            Vector<double> alongY = Load(ref toAbove, j) * (Load(ref last, j + above) - u) + Load(ref toAbove, j - pitch) * (Load(ref last, j + below) - u);
            (Load(ref rate, j) + alongX + alongY).StoreUnsafe(ref rate, (nuint)j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Combine(int variable, int row, int column, int count, ref double reaction)
    {
        (Stage stage, Slots slots, _) = job;
        ref double start = ref memory[Start(slots.Start, variable, row) + column];
        ref double first = ref memory[Start(slots.First, variable, row) + column];
        ref double older = ref memory[Start(slots.Older, variable, row) + column];
        ref double last = ref memory[Start(slots.Last, variable, row) + column];
        ref double target = ref memory[Start(slots.Target, variable, row) + column];
        Conductances coupling = conductances[variable];
        bool spreadsAlongX = coupling is { Right: null, AlongX: > 0 };
        bool spreadsAlongY = coupling is { Right: null, AlongY: > 0 };
        (nint below, nint above) = Neighbours(row);
        Vector<double> ofFirst = new(stage.First), ofOlder = new(stage.Older), ofLast = new(stage.Last), ofRate = new(stage.Rate);
        Vector<double> ofX = new(stage.Rate * coupling.AlongX), ofY = new(stage.Rate * coupling.AlongY), centre = new(-2);
        for (nint j = 0; j < count; j += Vector<double>.Count)
        {
            Vector<double> y = Load(ref start, j), u = Load(ref last, j), sum = ofRate * Load(ref reaction, j);
            sum = Vector.MultiplyAddEstimate(ofFirst, Load(ref first, j) - y, sum);
            sum = Vector.MultiplyAddEstimate(ofOlder, Load(ref older, j) - y, sum);
            sum = Vector.MultiplyAddEstimate(ofLast, u - y, sum);
            if (spreadsAlongX)
            {
                sum = Vector.MultiplyAddEstimate(ofX, Vector.MultiplyAddEstimate(centre, u, Load(ref last, j - 1) + Load(ref last, j + 1)), sum);
            }
            if (spreadsAlongY)
            {
                sum = Vector.MultiplyAddEstimate(ofY, Vector.MultiplyAddEstimate(centre, u, Load(ref last, j + below) + Load(ref last, j + above)), sum);
            }
            (y + sum).StoreUnsafe(ref target, (nuint)j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(ref double values, nint offset) => Vector.LoadUnsafe(ref values, (nuint)offset);

    /// <summary>D over the squared spacing in each direction. Where it varies, its largest values, and its value from each node to the next.</summary>
    private sealed record Conductances(double AlongX, double AlongY, double[]? Right = null, double[]? Above = null);
}
