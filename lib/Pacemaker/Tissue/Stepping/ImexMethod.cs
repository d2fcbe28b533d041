using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Pacemaker.Tissues;

/// <summary>
/// A step on a cable that is explicit in the reaction and implicit in diffusion, so its length does not depend on the mesh:
/// the additive Runge-Kutta method ARK4(3)6L[2]SA, of order 4 (Kennedy and Carpenter 2003, Appl Numer Math 44).
/// </summary>
internal sealed class ImexMethod
{
    public const int Stages = 6;

    /// <summary>The work of a step, in evaluations. A solve for diffusion counts as one.</summary>
    public const int Cost = 2 * Stages - 1;

    /// <summary>How far along the negative real axis the explicit part is safely stable.</summary>
    public const double Reach = 3.5;

    /// <summary>About how many numbers it holds for each variable at each node.</summary>
    public const int Storage = 2 * Stages + 8;

    private const double Diagonal = 1 / 4.0;

    private static readonly double[] Times = [0, 1 / 2.0, 83 / 250.0, 31 / 50.0, 17 / 20.0, 1];

    private static readonly double[] Weights = [82889 / 524892.0, 0, 15625 / 83664.0, 69875 / 102672.0, -2260 / 8211.0, Diagonal];

    private static readonly double[] Embedded =
        [4586570599 / 29645900160.0, 0, 178811875 / 945068544.0, 814220225 / 1159782912.0, -3700637 / 11593932.0, 61727 / 225920.0];

    private static readonly double[] ErrorWeights = Weights.Plus(-1, Embedded);

    private static readonly double[][] Explicit =
    [
        [],
        [1 / 2.0],
        [13861 / 62500.0, 6889 / 62500.0],
        [-116923316275 / 2393684061468.0, -2731218467317 / 15368042101831.0, 9408046702089 / 11113171139209.0],
        [-451086348788 / 2902428689909.0, -2682348792572 / 7519795681897.0, 12662868775082 / 11960479115383.0,
            3355817975965 / 11060851509271.0],
        [647845179188 / 3216320057751.0, 73281519250 / 8382639484533.0, 552539513391 / 3454668386233.0,
            3354512671639 / 8306763924573.0, 4040 / 17871.0],
    ];

    private static readonly double[][] Implicit =
    [
        [],
        [1 / 4.0],
        [8611 / 62500.0, -1743 / 31250.0],
        [5012029 / 34652500.0, -654441 / 2922500.0, 174375 / 388108.0],
        [15267082809 / 155376265600.0, -71443401 / 120774400.0, 730878875 / 902184768.0, 2285395 / 8070912.0],
        Weights[..^1],
    ];

    private readonly Lattice lattice;
    private readonly Reaction reaction;
    private readonly Action<double> setTime;
    private readonly CableDiffusion?[] diffusion;
    private readonly int nodes, stride;

    // Stage by stage, then variable by variable: the rates of reaction and of diffusion.
    private readonly double[] reacting, spreading, scratch;
    private readonly Extent[] measured;

    public ImexMethod(Tissue tissue, Lattice lattice, Reaction reaction, Action<double> setTime)
    {
        int variables = tissue.Cell.Dimension;
        (this.lattice, this.reaction, this.setTime) = (lattice, reaction, setTime);
        nodes = tissue.Mesh.Columns;
        stride = lattice.Stride;
        bool IsCoupled(int i) => tissue.Diffusion[i] > 0 || Array.Exists(tissue.Ends, end => end.Variable == i);
        diffusion = [.. Enumerable.Range(0, variables).Select(i => IsCoupled(i) ? new CableDiffusion(tissue, i) : null)];
        reacting = new double[Stages * variables * stride];
        spreading = new double[Stages * variables * stride];
        scratch = new double[lattice.Padded];
        measured = new Extent[variables];
    }

    /// <summary>After a step: the largest error in a variable, and its largest size.</summary>
    public Extent Measured(int variable) => measured[variable];

    /// <summary>Steps from one copy of the lattice into another.</summary>
    public void Step(int start, int target, double time, double h)
    {
        for (int stage = 0; stage < Stages; stage++)
        {
            for (int i = 0; i < diffusion.Length; i++)
            {
                if (stage == 0)
                {
                    diffusion[i]?.Factor(Diagonal * h);
                    diffusion[i]?.Apply(lattice.Row(start, i), Rates(spreading, 0, i));
                }
                else
                {
                    SolveStage(stage, i, lattice.Row(start, i), lattice.Row(target, i), h);
                    lattice.SetEnds(target, i);
                }
            }
            React(stage, stage == 0 ? start : target, time, h);
        }
        for (int i = 0; i < diffusion.Length; i++)
        {
            Sum(i, h, Weights, Weights, lattice.Row(start, i), lattice.Row(target, i));
            lattice.SetEnds(target, i);
            Sum(i, h, ErrorWeights, ErrorWeights, default, scratch);
            scratch.AsSpan(nodes).Clear();
            measured[i] = new Extent(Extent.SizeOf(scratch), Extent.SizeOf(lattice.Row(target, i)));
        }
    }

    /// <summary>
    /// After a step, writes the start plus h times the slope at the step's start into one copy, and at its end into another.
    /// </summary>
    public void WriteSlopes(int start, int end, int atStart, int atEnd, double h)
    {
        for (int i = 0; i < diffusion.Length; i++)
        {
            Span<double> before = lattice.Row(start, i), after = lattice.Row(end, i);
            Span<double> first = lattice.Row(atStart, i), last = lattice.Row(atEnd, i);
            for (int node = 0; node < nodes; node++)
            {
                first[node] = before[node] + h * Slope(0, i, node) - after[node];
                last[node] = before[node] + h * Slope(Stages - 1, i, node);
            }
            // The slope at the start magnifies what error there is in the finest ripples. With S = (I - τL)⁻¹, the filter 2S - S² takes
            // them out of its departure from the chord, and changes the smooth part only by the order of the interpolation's error.
            diffusion[i]?.Solve(first);
            first.CopyTo(scratch);
            diffusion[i]?.Solve(scratch);
            for (int node = 0; node < nodes; node++)
            {
                first[node] = after[node] + 2 * first[node] - scratch[node];
            }
        }
    }

    private double Slope(int stage, int variable, int node) =>
        Rates(reacting, stage, variable)[node] + Rates(spreading, stage, variable)[node];

    private Span<double> Rates(double[] all, int stage, int variable) =>
        all.AsSpan((stage * diffusion.Length + variable) * stride, scratch.Length);

    private void React(int stage, int copy, double time, double h)
    {
        setTime(time + Times[stage] * h);
        reaction.Evaluate(copy, row: 0, column: 0, lattice.Padded, reacting.AsSpan(stage * diffusion.Length * stride));
        for (int i = 0; i < diffusion.Length; i++)
        {
            foreach (int node in diffusion[i]?.FixedNodes ?? [])
            {
                Rates(reacting, stage, i)[node] = 0;
            }
        }
    }

    /// <summary>
    /// Solves for the stage's change from the start, whose rounding errors are far smaller than the state's:
    /// (I - τL) change = the earlier stages' rates + τ L start.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveStage(int stage, int variable, Span<double> start, Span<double> target, double h)
    {
        if (diffusion[variable] is not { } matrix)
        {
            Sum(variable, h, Explicit[stage], [], start, target);
            return;
        }
        Sum(variable, h, Explicit[stage], Implicit[stage], default, scratch);
        Span<Vector<double>> known = InVectors(scratch), change = InVectors(target), origin = InVectors(start);
        Span<Vector<double>> atStart = InVectors(Rates(spreading, 0, variable)), rate = InVectors(Rates(spreading, stage, variable));
        double tau = Diagonal * h, inverse = 1 / tau;
        for (int j = 0; j < change.Length; j++)
        {
            change[j] = known[j] + tau * atStart[j];
        }
        matrix.Solve(target);
        for (int j = 0; j < change.Length; j++)
        {
            rate[j] = inverse * (change[j] - known[j]);
            change[j] += origin[j];
        }
    }

    /// <summary>result = start, if there is one, + h times the weighted rates of the first stages.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum(int variable, double h, double[] ofReaction, double[] ofDiffusion, Span<double> start, Span<double> result)
    {
        ref double react = ref Rates(reacting, 0, variable)[0];
        ref double spread = ref Rates(spreading, 0, variable)[0];
        ofDiffusion = diffusion[variable] is null ? [] : ofDiffusion;
        nuint perStage = (nuint)(diffusion.Length * stride);
        Span<Vector<double>> origin = InVectors(start), sums = InVectors(result);
        for (int j = 0; j < sums.Length; j++)
        {
            Vector<double> reacted = default, diffused = default;
            nuint first = (nuint)(j * Vector<double>.Count), at = first;
            foreach (double weight in ofReaction)
            {
                reacted = Vector.MultiplyAddEstimate(new(weight), Vector.LoadUnsafe(ref react, at), reacted);
                at += perStage;
            }
            at = first;
            foreach (double weight in ofDiffusion)
            {
                diffused = Vector.MultiplyAddEstimate(new(weight), Vector.LoadUnsafe(ref spread, at), diffused);
                at += perStage;
            }
            sums[j] = (origin.IsEmpty ? default : origin[j]) + h * (reacted + diffused);
        }
    }

    private static Span<Vector<double>> InVectors(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);
}
