using System.Numerics;
using System.Runtime.CompilerServices;
using static Pacemaker.Tissues.Lattice;

namespace Pacemaker.Tissues;

/// <summary>
/// Which copy of a lattice holds the start of the step and each vector that a <see cref="Stage"/> names, and which takes the result.
/// </summary>
internal readonly record struct Slots(int Start, int First, int Older, int Last, int Target);

/// <summary>
/// The method of lines: the one pass over a lattice that makes an explicit Runge-Kutta stage. A sheet is shared out in bands of rows.
/// </summary>
internal sealed class StageSweep
{
    // Fewer nodes would not repay the handing over to another core.
    private const int NodesPerBand = 4096;

    private readonly Lattice lattice;
    private readonly Reaction reaction;
    private readonly Conductances[] conductances;
    private readonly int rows, bands;
    private readonly BandTeam team;

    // By band, then by variable.
    private readonly Extent[] extents;
    private readonly double[] stiffness;
    private Stage stage;
    private Slots slots;
    private bool measures;

    public StageSweep(Tissue tissue, Lattice lattice, Reaction reaction)
    {
        (this.lattice, this.reaction) = (lattice, reaction);
        conductances = [.. Enumerable.Range(0, tissue.Cell.Dimension).Select(variable => new Conductances(tissue, lattice, variable))];
        rows = tissue.Mesh.Rows;
        bands = (int)Math.Clamp(tissue.Mesh.Count / NodesPerBand, 1, rows);
        team = new BandTeam(bands, SweepBand);
        extents = new Extent[bands * Variables];
        stiffness = new double[Variables];
    }

    private int Variables => conductances.Length;

    /// <summary>Computes a stage, whose rate is already multiplied by the step.</summary>
    public void Run(Stage next, Slots places, bool measure)
    {
        (stage, slots, measures) = (next, places, measure);
        team.Run();
    }

    /// <summary>After a measured sweep: a variable's largest change from the stage before, and its largest size.</summary>
    public Extent Measured(int variable)
    {
        Extent extent = default;
        for (int i = variable; i < extents.Length; i += Variables)
        {
            extent = extent.Joined(extents[i]);
        }
        return extent;
    }

    /// <summary>Estimates from above of the Jacobian's spectral radius: for the reaction alone, and with diffusion.</summary>
    public (double Reaction, double Whole) SpectralRadii(int copy, double time)
    {
        reaction.Stiffness(copy, time, stiffness);
        double alone = 0, whole = 0;
        for (int i = 0; i < Variables; i++)
        {
            alone = Math.Max(alone, stiffness[i]);
            whole = Math.Max(whole, stiffness[i] + conductances[i].Radius);
        }
        return (alone, whole);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepBand(int band)
    {
        int firstRow = (int)((long)band * rows / bands);
        int endRow = (int)((band + 1L) * rows / bands);
        for (int row = firstRow; row < endRow; row++)
        {
            for (int column = 0; column < lattice.Padded; column += Tile)
            {
                int count = Math.Min(Tile, lattice.Padded - column);
                reaction.Evaluate(slots.Last, row, column, count, lattice.From(Scratch, 0, firstRow));
                for (int i = 0; i < Variables; i++)
                {
                    ref double rates = ref lattice.From(Scratch, i, firstRow)[0];
                    if (!conductances[i].AreEven)
                    {
                        conductances[i].AddUneven(ref lattice.From(slots.Last, i, row, column)[0], row, column, count, ref rates);
                    }
                    Combine(i, row, column, count, ref rates);
                }
            }
            for (int i = 0; i < Variables; i++)
            {
                lattice.SetEnds(slots.Target, i, row);
                if (measures)
                {
                    Extent extent = Extent.Of(lattice.Row(slots.Target, i, row), lattice.Row(slots.Last, i, row));
                    ref Extent ofBand = ref extents[band * Variables + i];
                    ofBand = row == firstRow ? extent : ofBand.Joined(extent);
                }
            }
        }
    }

    private void Combine(int variable, int row, int column, int count, ref double rates)
    {
        switch (conductances[variable])
        {
            case { AreEven: true, AlongY: > 0 }: Combine<Yes, Yes>(variable, row, column, count, ref rates); break;
            case { AreEven: true, AlongX: > 0 }: Combine<Yes, No>(variable, row, column, count, ref rates); break;
            default: Combine<No, No>(variable, row, column, count, ref rates); break;
        }
    }

    /// <summary>
    /// Writes the stage at some nodes of a row, from their rates and from even diffusion in the directions that the types ask for.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Combine<TAlongX, TAlongY>(int variable, int row, int column, int count, ref double rates)
        where TAlongX : struct where TAlongY : struct
    {
        // The loop waits for memory, so a copy that has no weight is replaced by one that is read anyway.
        ref double start = ref lattice.From(slots.Start, variable, row, column)[0];
        ref double first = ref lattice.From(stage.First != 0 ? slots.First : slots.Start, variable, row, column)[0];
        ref double older = ref lattice.From(stage.Older != 0 ? slots.Older : slots.Start, variable, row, column)[0];
        ref double last = ref lattice.From(slots.Last, variable, row, column)[0];
        ref double target = ref lattice.From(slots.Target, variable, row, column)[0];
        Conductances coupling = conductances[variable];
        (nint below, nint above) = lattice.Neighbours(row);
        Vector<double> ofFirst = new(stage.First), ofOlder = new(stage.Older), ofLast = new(stage.Last), ofRate = new(stage.Rate);
        Vector<double> ofX = new(stage.Rate * coupling.AlongX), ofY = new(stage.Rate * coupling.AlongY), centre = new(-2);
        for (nint j = 0; j < count; j += Vector<double>.Count)
        {
            Vector<double> y = Load(ref start, j), u = Load(ref last, j);
            Vector<double> sum = ofRate * Load(ref rates, j);
            sum = Vector.MultiplyAddEstimate(ofFirst, Load(ref first, j) - y, sum);
            sum = Vector.MultiplyAddEstimate(ofOlder, Load(ref older, j) - y, sum);
            sum = Vector.MultiplyAddEstimate(ofLast, u - y, sum);
            if (typeof(TAlongX) == typeof(Yes))
            {
                Vector<double> curvature = Vector.MultiplyAddEstimate(centre, u, Load(ref last, j - 1) + Load(ref last, j + 1));
                sum = Vector.MultiplyAddEstimate(ofX, curvature, sum);
            }
            if (typeof(TAlongY) == typeof(Yes))
            {
                Vector<double> curvature = Vector.MultiplyAddEstimate(centre, u, Load(ref last, j + below) + Load(ref last, j + above));
                sum = Vector.MultiplyAddEstimate(ofY, curvature, sum);
            }
            (y + sum).StoreUnsafe(ref target, (nuint)j);
        }
    }

    // As type arguments, these give each case a loop of its own, with no branch in it.
    private struct Yes;

    private struct No;
}
