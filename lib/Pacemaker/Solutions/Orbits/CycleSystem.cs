using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>A periodic orbit: the unknowns are the orbit, the logarithm of its period and the free parameter.</summary>
internal class CycleSystem(ScaledField field, TimeMesh mesh, double[] u, double tolerance) : OrbitSystem(field, mesh, u, tolerance)
{
    /// <summary>The most repeats that are looked for in one period.</summary>
    public const int MostTurns = 40;

    /// <summary>Cycles that differ by less than the first are one. Up to the second, the difference may be the mesh's error.</summary>
    private const double Equal = 1e-4, Close = 3e-3;

    /// <summary>How far a branch starts from its bifurcation, and the most by which the logarithm of its period may differ there.</summary>
    private const double FirstDistance = 2e-3;

    /// <summary>The weight of the period's logarithm in a signature. Near a homoclinic orbit it is less accurate than the states.</summary>
    private const double PeriodWeight = 0.1;

    /// <summary>The cycle near a closed shape, at fixed parameters. The mesh only has to resolve the shape.</summary>
    public static CurvePoint? Near(
        ScaledField field, TimeMesh mesh, Shape shape, double period, double parameter, double tolerance = DefaultTolerance)
    {
        double[] u = mesh.Sample(shape, [Math.Log(period), parameter]);
        var system = new CycleSystem(field, mesh, u, tolerance);
        CurvePoint? cycle = system.Settle(u, Vectors.Axis(u.Length, ^1));
        const double Collapsed = 0.1;
        // An equilibrium solves the same equations, with any period.
        return cycle is not null && (field.Model.IsForced || OrbitShape.Diameter(cycle) > Collapsed * system.Diameter(u)) ? cycle : null;
    }

    /// <summary>Whether two cycles are one. If they are only close, a finer mesh tells their difference from their error.</summary>
    public static bool AreSame(CurvePoint a, CurvePoint b)
    {
        static double Difference(CurvePoint a, CurvePoint b) => Vectors.Gap(a.Signature, b.Signature);
        bool AgreeWhenRefined() => Refined(a) is { } first && Refined(b) is { } second && Difference(first, second) < Equal;
        return Difference(a, b) < Equal || (Difference(a, b) < Close && AgreeWhenRefined());
    }

    /// <summary>A cycle at the same parameter on twice the mesh. Null if there is none.</summary>
    public static CurvePoint? Refined(CurvePoint cycle)
    {
        const double TwiceTheMesh = 32;
        double[][] vectors = [cycle.U];
        CycleSystem finer = ((CycleSystem)cycle.System).Remeshed(vectors, TwiceTheMesh);
        return finer.Correct([.. vectors[0]], Vectors.Axis(vectors[0].Length, ^1), Arc.Precision);
    }

    /// <summary>The same cycle in another copy of its field, and in a chart whose successors aim at this tolerance.</summary>
    public static CurvePoint In(ScaledField field, CurvePoint cycle, double tolerance) =>
        cycle with { System = new CycleSystem(field.Like(cycle.Field), OrbitShape.MeshOf(cycle), cycle.U, tolerance), Reached = null };

    /// <summary>A cycle run several times solves the same equations. This gives it run once.</summary>
    public static CurvePoint? Once(CurvePoint? cycle)
    {
        // Each turn needs a few intervals.
        for (int turns = cycle is null ? 0 : OrbitShape.MeshOf(cycle).Intervals / 4; cycle is not null && turns > 1; turns--)
        {
            if (OrbitShape.Repeats(cycle, turns, Close)
                && (OrbitShape.Repeats(cycle, turns, Equal) || (Refined(cycle) is { } fine && OrbitShape.Repeats(fine, turns, Equal))))
            {
                return Once(Part(cycle, turns));
            }
        }
        return cycle;
    }

    /// <summary>The cycle near the first of so many equal parts of another's period.</summary>
    public static CurvePoint? Part(CurvePoint cycle, int parts)
    {
        var system = (CycleSystem)cycle.System;
        Shape shape = system.Mesh.ShapeOf(cycle.U);
        TimeMesh mesh = system.Mesh.Adapted(cycle.U, system.Tolerance, 0, 1.0 / parts, system.Field);
        void Stretched(double time, Span<double> state) => shape(time / parts, state);
        return Near(system.Field, mesh, Stretched, system.Duration(cycle.U) / parts, cycle.Parameter, system.Tolerance);
    }

    /// <summary>A small cycle beside a Hopf point (scaled state and parameter), with its tangent pointing away from it.</summary>
    public static CurvePoint? FromHopf(ScaledField field, double[] hopf, double omega, double tolerance = DefaultTolerance)
    {
        int n = field.Dimension;
        Complex[] q = Eigen.Vector(field.JacobianAt(hopf), new Complex(0, omega));
        TimeMesh mesh = TimeMesh.Uniform(n, 2 * TimeMesh.Block);
        double[] rest = mesh.Sample((_, state) => hopf.AsSpan(0, n).CopyTo(state), [Math.Log(2 * Math.PI / omega), hopf[n]]);
        double[] wave = mesh.Sample(
            (time, state) =>
            {
                for (int i = 0; i < n; i++)
                {
                    state[i] = (q[i] * Complex.FromPolarCoordinates(1, 2 * Math.PI * time)).Real;
                }
            },
            [0, 0]);
        return new CycleSystem(field, mesh, rest, tolerance).BranchOff(rest, wave);
    }

    /// <summary>A cycle of twice the period beside a period doubling, with its tangent pointing away from it.</summary>
    public CurvePoint? Doubled(double[] point)
    {
        if (NullVector(point, sign: 1, Vectors.Axis(point.Length, LogDuration), Vectors.Axis(point.Length, ^1)) is not { } flip)
        {
            return null;
        }
        TimeMesh twice = Mesh.Twice();
        Shape cycle = this.Unrolled(point), early = Mesh.ShapeOf(flip), late = Mesh.ShapeOf(flip.Times(-1));
        double[] u = twice.Sample((time, state) => cycle(2 * time, state), [point[LogDuration] + Math.Log(2), point[^1]]);
        void Flipping(double time, Span<double> state) => (time < 0.5 ? early : late)(time < 0.5 ? 2 * time : 2 * time - 1, state);
        return new CycleSystem(Field, twice, u, Tolerance).BranchOff(u, twice.Sample(Flipping, [0, 0]));
    }

    /// <summary>A cycle on each half of the other branch through a branch point, at about this distance from it.</summary>
    public IEnumerable<CurvePoint> OtherBranch(CurvePoint point, double distance) =>
        NullVector(point.U, sign: -1, PhaseRow(point.U), Weighted(point.Tangent)) is { } other
            ? new[] { other, other.Times(-1) }.Select(direction => BranchOff(point.U, direction, distance)).OfType<CurvePoint>()
            : [];

    public override DefiningSystem Rechart(double[][] vectors) => Remeshed(vectors, strictness: 1);

    public override bool Resolves(double[] point) =>
        Mesh.Intervals >= TimeMesh.MostIntervals || MeshDesign.WorstError(Mesh, point, Field) < 30 * Tolerance;

    /// <summary>A step moves the <see cref="Kinks"/> off their knots.</summary>
    public override CurvePoint Adjust(CurvePoint point)
    {
        if (Kinks.Pinned(Field, Mesh, point.U) is var pinned && pinned == Mesh)
        {
            return point;
        }
        double[][] vectors = [point.U, point.Tangent];
        Resample(vectors, Mesh, pinned);
        CurvePoint? adjusted = On(pinned, vectors[0]).Correct([.. vectors[0]], vectors[1], Tolerance);
        return adjusted is null ? point : adjusted with { Iterations = point.Iterations };
    }

    public override Drift? DriftFrom(CurvePoint point) => ForcingJumps.Exist(Field) ? null : MovingMesh.For(this, point);

    public override double Separation(CurvePoint start, CurvePoint end) =>
        start.System == this ? base.Separation(start, end) : MovingMesh.Separation(start, end);

    public override (DefiningSystem Chart, double[] Guess) Within(Arc arc, double fraction)
    {
        if (arc.Start.System == this)
        {
            return base.Within(arc, fraction);
        }
        double[] guess = arc.Start.U.Times(1 - fraction).AddScaled(fraction, arc.End.U), first = OrbitShape.MeshOf(arc.Start).Knots;
        return (On(new TimeMesh(Mesh.Dimension, first.Plus(fraction, Mesh.Knots.Plus(-1, first))), guess), guess);
    }

    /// <summary>The same problem with its knots moved.</summary>
    public virtual CycleSystem On(TimeMesh moved, double[] point) => new(Field, moved, point, Tolerance);

    /// <summary>As <see cref="Rechart"/>, with the tolerance divided by a factor for this chart alone.</summary>
    public virtual CycleSystem Remeshed(double[][] vectors, double strictness)
    {
        (ScaledField suited, TimeMesh adapted) = Remesh(vectors, strictness);
        return new CycleSystem(suited, adapted, vectors[0], Tolerance);
    }

    public override double[] Signature(double[] u)
    {
        (TimeMesh placed, double[] values) = Field.OnCircles(Mesh, PlainUnknowns(u));
        double[] strobed = Field.Model.IsForced ? [.. Stroboscope.Signature(this, u)] : [];
        return [.. placed.Moments(values), .. strobed, PeriodWeight * u[LogDuration], .. FreeParameters(u)];
    }

    public override Complex[] Spectrum(double[] u) => Floquet.LeadingLogMultipliers(this, u);

    /// <summary>The signature of a cycle that repeats itself, as if it were run once.</summary>
    public static double[] SignatureOfHalf(CurvePoint doubled)
    {
        double[] signature = [.. doubled.Signature];
        signature[((OrbitSystem)doubled.System).LogDuration] -= PeriodWeight * Math.Log(2);
        return signature;
    }

    protected override List<double[]> BoundaryRows(double[] point) => Closure(point, sign: -1);

    /// <summary>Moves the vectors to a field and a mesh that suit the first.</summary>
    protected (ScaledField Field, TimeMesh Mesh) Remesh(double[][] vectors, double strictness = 1)
    {
        ScaledField suited = Troughs.Suited(Field, Mesh, vectors);
        // A mesh that treats the halves of a doubled cycle differently would open the pitchfork at its parent into a false fold.
        const double Alike = 0.1;
        CycleSystem chart = suited == Field ? this : new CycleSystem(suited, Mesh, vectors[0], Tolerance);
        var cycle = new CurvePoint(chart, vectors[0], vectors[0]);
        TimeMesh adapted = OrbitShape.IsNearlyDoubled(cycle, Alike)
            ? Mesh.Adapted(vectors[0], Tolerance / strictness, 0, 0.5, suited).Twice()
            : Mesh.Adapted(vectors[0], Tolerance / strictness, field: suited);
        if (Kinks.Exist(suited))
        {
            // Both edges of a pulse may lie in one interval, so they get knots of their own.
            double[] sampled = adapted.Resample(Mesh, vectors[0]);
            adapted = ForcingJumps.Exist(suited) ? Kinks.Resolve(suited, adapted, sampled).Mesh : Kinks.Pinned(suited, adapted, sampled);
        }
        Resample(vectors, Mesh, adapted);
        return (suited, adapted);
    }

    private static void Resample(double[][] vectors, TimeMesh from, TimeMesh to)
    {
        for (int k = 0; k < vectors.Length && from != to; k++)
        {
            vectors[k] = to.Resample(from, vectors[k]);
        }
    }

    /// <summary>x(0) + sign x(1) = 0, but for whole turns of an angle.</summary>
    private List<double[]> Closure(double[] point, int sign)
    {
        var rows = new List<double[]>(Mesh.Dimension);
        for (int i = 0; i < Mesh.Dimension; i++)
        {
            double[] row = EmptyBoundaryRow(point);
            double miss = point[Mesh.KnotIndex(i, 0)] + sign * point[Mesh.KnotIndex(i, Mesh.Intervals)];
            row[i] = 1;
            row[Mesh.Dimension + i] = sign;
            row[^1] = Field.WholeTurns(i, miss) - miss;
            rows.Add(row);
        }
        return rows;
    }

    /// <summary>Of a periodic or antiperiodic problem that is nearly singular, so that any right-hand side brings it out.</summary>
    private double[]? NullVector(double[] point, int sign, params double[][] integrals)
    {
        List<double[]> rows = Closure(point, sign);
        foreach ((double[] row, double side) in rows.Zip(Vectors.Generic(Mesh.Dimension)))
        {
            row[^1] = side;
        }
        double[] vector = new double[point.Length];
        return Field.Collocation.Solve(Mesh, point, rows, integrals, vector) ? vector : null;
    }

    /// <summary>Steps off a singular point along a null vector, by a distance short enough that period and parameter barely move.</summary>
    private CurvePoint? BranchOff(double[] origin, double[] direction, double furthest = FirstDistance)
    {
        direction = direction.Times(1 / Length(direction));
        const double Nearest = 1e-8, ShareOfDistance = 1e-5;
        for (double distance = furthest; distance > Nearest; distance /= 4)
        {
            CurvePoint? cycle = Correct(origin.Plus(distance, direction), direction, ShareOfDistance * distance, mostIterations: 10);
            bool keepsPeriod = cycle is not null && Math.Abs(cycle.LogPeriod - origin[LogDuration]) < FirstDistance;
            if (keepsPeriod && Math.Abs(cycle!.Parameter - origin[^1]) < FirstDistance / 2)
            {
                return Adjust(cycle);
            }
        }
        return null;
    }
}
