using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Pacemaker;

/// <summary>
/// The method of lines: four copies of a tissue's state, laid out for SIMD, and the one pass that makes a Runge-Kutta stage from them.
/// Each row of nodes is followed by a margin, which holds its right ghost node and the next row's left one.
/// </summary>
internal sealed class Lattice
{
    private const int Copies = 4;
    private const int Margin = 8;

    // Few enough nodes that their rates are still in the first-level cache when the stencil reads them.
    private const int Tile = 256;
    private const int NodesPerBand = 4096;

    private readonly Tissue tissue;
    private readonly TissueMesh mesh;
    private readonly int variables, inputs, padded, pitch, stride, origin, bands;
    private readonly double[] memory, coupling, parameters, constants, changes, sizes;
    private readonly Kernel rates, stiffness;
    private readonly BandTeam team;
    private double[]? stiffnessConstants;
    private (Stage Stage, Slots Slots, bool Measure) job;

    public Lattice(Tissue tissue, int width)
    {
        (this.tissue, mesh, variables) = (tissue, tissue.Mesh, tissue.Cell.Dimension);
        inputs = variables + tissue.Heterogeneities.Length;
        padded = (mesh.Nodes + Margin - 1) / Margin * Margin;
        pitch = padded + Margin;
        stride = mesh.Rows * pitch + Margin;
        memory = GC.AllocateArray<double>((int)Size(tissue), pinned: true);
        // Rows start on cache lines.
        origin = Margin + (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) & 63) / sizeof(double);
        bands = (int)Math.Clamp(mesh.Count / NodesPerBand, 1, mesh.Rows);
        (changes, sizes, team) = (new double[bands * variables], new double[bands * variables], new BandTeam(bands, SweepBand));
        coupling = [.. tissue.Diffusion.Select(d => d.Value / (mesh.Spacing * mesh.Spacing))];
        rates = Compile("rates", equations => equations.Rates, width);
        stiffness = Compile("stiffness", RowBounds, width);
        parameters = [.. tissue.Cell.Parameters.Span, 0];
        constants = rates.Bind(parameters);
        foreach ((int i, Heterogeneity varying) in tissue.Heterogeneities.Index())
        {
            double[] values = [.. Enumerable.Range(0, (int)mesh.Count).Select(mesh.Place).Select(place => varying.ValueAt(place.X, place.Y))];
            if (Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and int node)
            {
                throw new InputException($"'{varying.Parameter}' is {values[node].Show()} at {mesh.Describe(node)}.");
            }
            for (int copy = 0; copy < Copies; copy++)
            {
                Write(copy, variables + i, values);
            }
        }
    }

    /// <summary>Which copy holds the start of the step and each vector that a <see cref="Stage"/> names, and which takes the result.</summary>
    public readonly record struct Slots(int Start, int First, int Older, int Last, int Target);

    /// <summary>At most how many numbers a lattice holds. One more copy than is named receives the kernel's output.</summary>
    public static double Size(Tissue tissue)
    {
        double perField = tissue.Mesh.Rows * (tissue.Mesh.Nodes + 2.0 * Margin) + Margin;
        return (Copies + 1.0) * (tissue.Cell.Dimension + tissue.Heterogeneities.Length) * perField + 2 * Margin;
    }

    public void Write(int copy, int variable, ReadOnlySpan<double> values)
    {
        for (int row = 0; row < mesh.Rows; row++)
        {
            values.Slice(row * mesh.Nodes, mesh.Nodes).CopyTo(memory.AsSpan(Start(copy, variable, row)));
            SetGhosts(Start(copy, variable, row));
        }
    }

    public void Read(int copy, int variable, Span<double> values)
    {
        for (int row = 0; row < mesh.Rows; row++)
        {
            memory.AsSpan(Start(copy, variable, row), mesh.Nodes).CopyTo(values[(row * mesh.Nodes)..]);
        }
    }

    /// <summary>Computes a stage, whose rate is already multiplied by the step.</summary>
    public void Sweep(Stage stage, Slots slots, double time, bool measure)
    {
        if (tissue.Cell.Equations.UsesTime)
        {
            parameters[^1] = time;
            rates.Bind(parameters, constants);
        }
        job = (stage, slots, measure);
        team.Run();
    }

    /// <summary>After a measured sweep: a variable's largest change from the stage before, and its largest size.</summary>
    public (double Change, double Size) Measured(int variable)
    {
        (double change, double size) = (0, 0);
        for (int i = variable; i < changes.Length; i += variables)
        {
            (change, size) = (Math.Max(change, changes[i]), Math.Max(size, sizes[i]));
        }
        return (change, size);
    }

    /// <summary>An estimate from above of the Jacobian's spectral radius, for reaction and diffusion together.</summary>
    public double SpectralRadius(int copy)
    {
        stiffnessConstants = stiffness.Bind(parameters, stiffnessConstants);
        double radius = 0;
        for (int row = 0; row < mesh.Rows; row++)
        {
            for (int column = 0; column < padded; column += Tile)
            {
                int count = Math.Min(Tile, padded - column);
                stiffness.Evaluate(memory.AsSpan(Start(copy, 0, row) + column), stiffnessConstants, memory.AsSpan(Start(Copies, 0, 0)), stride, count);
                for (int i = 0; i < variables; i++)
                {
                    double reaction = Largest(memory.AsSpan(Start(Copies, i, 0), count), default).Size;
                    radius = Math.Max(radius, (double.IsFinite(reaction) ? reaction : 0) + (mesh.IsSheet ? 8 : 4) * coupling[i]);
                }
            }
        }
        return radius;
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
    private static (double Change, double Size) Largest(ReadOnlySpan<double> values, ReadOnlySpan<double> others)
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
        Equations equations = tissue.Cell.Equations;
        string[] names = [.. equations.Variables, .. tissue.Heterogeneities.Select(varying => varying.Parameter)];
        // Time is the same at every node, so it is a parameter here.
        return equations.Cached($"tissue {purpose} {width} {string.Join(' ', names)}",
            () => new Kernel(outputs(equations), names, [.. equations.Parameters, equations.Inputs[^1]], width));
    }

    private int Start(int copy, int variable, int row) => origin + (copy * inputs + variable) * stride + row * pitch;

    // The lanes past the last node repeat its ghost, so they hold values that are safe to compute with and to measure.
    private void SetGhosts(int start)
    {
        memory[start - 1] = memory[start + mesh.Inside(-1)];
        memory.AsSpan(start + mesh.Nodes, padded + 1 - mesh.Nodes).Fill(memory[start + mesh.Inside(mesh.Nodes)]);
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
                rates.Evaluate(memory.AsSpan(Start(job.Slots.Last, 0, row) + column), constants, memory.AsSpan(Start(Copies, 0, firstRow)), stride, count);
                for (int i = 0; i < variables; i++)
                {
                    Combine(i, row, column, count, ref memory[Start(Copies, i, firstRow)]);
                }
            }
            for (int i = 0; i < variables; i++)
            {
                SetGhosts(Start(job.Slots.Target, i, row));
                if (job.Measure)
                {
                    Span<double> target = memory.AsSpan(Start(job.Slots.Target, i, row), padded);
                    (double change, double size) = Largest(target, memory.AsSpan(Start(job.Slots.Last, i, row), padded));
                    int k = band * variables + i;
                    (changes[k], sizes[k]) = row == firstRow ? (change, size) : (Math.Max(changes[k], change), Math.Max(sizes[k], size));
                }
            }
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
        bool isSheet = mesh.IsSheet, diffuses = coupling[variable] > 0;
        nint below = isSheet ? (mesh.Inside(row - 1) - row) * pitch : 0;
        nint above = isSheet ? (mesh.Inside(row + 1) - row) * pitch : 0;
        Vector<double> ofFirst = new(stage.First), ofOlder = new(stage.Older), ofLast = new(stage.Last), ofRate = new(stage.Rate);
        Vector<double> ofStencil = new(stage.Rate * coupling[variable]), centre = new(isSheet ? -4 : -2);
        for (nint j = 0; j < count; j += Vector<double>.Count)
        {
            Vector<double> y = Load(ref start, j), u = Load(ref last, j), sum = ofRate * Load(ref reaction, j);
            sum = Vector.MultiplyAddEstimate(ofFirst, Load(ref first, j) - y, sum);
            sum = Vector.MultiplyAddEstimate(ofOlder, Load(ref older, j) - y, sum);
            sum = Vector.MultiplyAddEstimate(ofLast, u - y, sum);
            if (diffuses)
            {
                Vector<double> neighbours = Load(ref last, j - 1) + Load(ref last, j + 1);
                if (isSheet)
                {
                    neighbours += Load(ref last, j + below) + Load(ref last, j + above);
                }
                sum = Vector.MultiplyAddEstimate(ofStencil, Vector.MultiplyAddEstimate(centre, u, neighbours), sum);
            }
            (y + sum).StoreUnsafe(ref target, (nuint)j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(ref double values, nint offset) => Vector.LoadUnsafe(ref values, (nuint)offset);
}
