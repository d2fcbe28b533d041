using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>
/// An orbit from one equilibrium to another or to the same one, cut off where it is near them. Projection conditions (Beyn 1990)
/// put its start in the unstable subspace of the first and its end in the stable subspace of the second.
/// The unknowns are the orbit, both equilibria (once if they are the same), log T and the free parameters.
/// Each chart moves the cut-offs so that their error stays negligible.
/// </summary>
/// <remarks>
/// With as many free parameters as the connection's codimension there is one solution, and log T is the direction in which to settle it.
/// With one more, T is fixed within a chart and the solutions form a curve. The subspaces are chosen by rank,
/// not by sign, so the curve runs on smoothly where its saddle meets a fold.
/// </remarks>
internal class ConnectionSystem(ScaledField field, TimeMesh mesh, double[] u, double tolerance, int unstableAtStart, int unstableAtEnd)
    : OrbitSystem(field, mesh, u, tolerance)
{
    /// <summary>A solution with less than this share of the guess's diameter has collapsed onto the equilibrium.</summary>
    private const double LeastDiameter = 0.3;

    /// <summary>The furthest cut-off, as a share of the diameter, and its error, as a share of the mesh's.</summary>
    private const double FurthestCutOff = 5e-3, CutOffError = 1e-3;

    /// <summary>A tail is a guess, so it grows by at most so many of its time constants at once.</summary>
    private const double LongestExtension = 3;

    private readonly int n = field.Dimension;

    public int UnstableAtStart => unstableAtStart;

    public int UnstableAtEnd => unstableAtEnd;

    /// <summary>How many parameters must be tuned for such a connection to exist.</summary>
    public int Codimension => 1 + unstableAtEnd - unstableAtStart;

    /// <summary>
    /// The connection near a shape of the given duration that leads from beside <paramref name="start"/> to beside <paramref name="end"/>
    /// (scaled states; null for a homoclinic orbit). If there is a free parameter to spare, the last one keeps its value.
    /// </summary>
    public static CurvePoint? Near(
        ScaledField field, TimeMesh mesh, Shape shape, double duration,
        double[] start, double[]? end, double[] parameters, double tolerance = DefaultTolerance)
    {
        int Unstable(double[] state) => Eigen.Values(field.JacobianAt([.. state, .. parameters])).Count(value => value.Real > 0);
        double[] u = mesh.Sample(shape, [.. start, .. end ?? [], Math.Log(duration), .. parameters]);
        var system = new ConnectionSystem(field, mesh, u, tolerance, Unstable(start), Unstable(end ?? start));
        if (system.UnstableAtStart == 0 || Unstable(end ?? start) == field.Dimension || system.SpareParameters is not (0 or 1))
        {
            return null;
        }
        CurvePoint? found = system.SettleFrom(u);
        return found is not null && OrbitShape.MeshOf(found).Diameter(found.U) > LeastDiameter * mesh.Diameter(u) ? found : null;
    }

    /// <summary>The homoclinic orbit near a cycle that passes a saddle at a knot. One that winds ends whole turns further on.</summary>
    public static CurvePoint? FromCycle(CurvePoint cycle, int knot, double[] saddle)
    {
        var system = (OrbitSystem)cycle.System;
        double[] knots = system.Mesh.Knots;
        double shift = knots[knot];
        double[] times = [.. knots[knot..^1].Select(time => time - shift), .. knots[..knot].Select(time => time + 1 - shift), 1];
        var rotated = new TimeMesh(saddle.Length, times);
        Shape shape = system.Unrolled(system.PlainUnknowns(cycle.U));
        double[] passing = OrbitShape.StateAt(cycle, knot), advance = system.Advance(cycle.U);
        void Rotated(double time, Span<double> state)
        {
            shape(time + shift, state);
            for (int i = 0; i < saddle.Length; i++)
            {
                state[i] += system.Field.WholeTurns(i, saddle[i] - passing[i]);
            }
        }
        double[]? end = Vectors.Norm(advance) > 0 ? saddle.Plus(1, advance) : null;
        double[] parameters = system.FreeParameters(cycle.U);
        return Near(system.Field.Plain, rotated, Rotated, system.Duration(cycle.U), saddle, end, parameters, system.Tolerance);
    }

    /// <summary>
    /// A connection on the first of ever finer meshes at which its parameters stay put, or on the last that could be solved.
    /// The usual mesh and cut-offs can miss them by a hundred times the tolerance.
    /// </summary>
    public static CurvePoint Converged(CurvePoint orbit)
    {
        for (int level = 0; level < MeshDesign.MostRefinements; level++)
        {
            var coarse = (ConnectionSystem)orbit.System;
            double stricter = coarse.Tolerance / MeshDesign.Threefold;
            var fine = new ConnectionSystem(coarse.Field, coarse.Mesh, orbit.U, stricter, coarse.UnstableAtStart, coarse.UnstableAtEnd);
            if (fine.SettleFrom(orbit.U) is not { } finer || Vectors.Distance(finer.Place, orbit.Place) < MeshDesign.Converged)
            {
                break;
            }
            orbit = finer;
        }
        return orbit;
    }

    /// <summary>The equilibrium at the start or at the end, followed by the free parameters.</summary>
    public double[] EquilibriumAt(double[] point, bool atEnd = false) => [.. Limit(point, atEnd), .. FreeParameters(point)];

    /// <summary>
    /// Of the start's two eigenvalues beside the imaginary axis: their real parts' sum, zero at resonance, and product, zero at a fold.
    /// </summary>
    public (double Sigma, double Product) Leading(double[] point)
    {
        Complex[] values = Spectrum(point);
        (double unstable, double stable) = (values[unstableAtStart - 1].Real, values[unstableAtStart].Real);
        return (unstable + stable, unstable * stable);
    }

    public override double[] Signature(double[] u) => [.. EquilibriumAt(u), .. EquilibriumAt(u, atEnd: true)];

    public override Complex[] Spectrum(double[] u) => Field.EigenvaluesAt(EquilibriumAt(u));

    public override DefiningSystem Rechart(double[][] vectors)
    {
        double[] point = vectors[0];
        double duration = Duration(point);
        (double startRate, double earlier) = Tail(point, atEnd: false);
        (double endRate, double later) = Tail(point, atEnd: true);
        double from = -earlier / duration, to = 1 + later / duration;
        TimeMesh adapted = Mesh.Adapted(point, Tolerance, from, to);
        for (int k = 0; k < vectors.Length; k++)
        {
            double[] vector = vectors[k];
            Shape inside = Mesh.ShapeOf(vector);
            void Extended(double fraction, Span<double> state)
            {
                double time = from + fraction * (to - from), held = Math.Clamp(time, 0, 1);
                inside(held, state);
                for (int i = 0; i < n && time != held; i++)
                {
                    double limit = vector[Mesh.Size + Offset(point, time > 1) + i];
                    state[i] = limit + (state[i] - limit) * Math.Exp(-(time > 1 ? endRate : startRate) * duration * Math.Abs(time - held));
                }
            }
            vectors[k] = adapted.Sample(Extended, vector.AsSpan(Mesh.Size));
        }
        vectors[0][LogDuration] += Math.Log(to - from);
        return new ConnectionSystem(Field, adapted, vectors[0], Tolerance, unstableAtStart, unstableAtEnd);
    }

    /// <summary>A lengthened tail is a guess. It is corrected with the parameters held, so the curve has no gap or overlap.</summary>
    public override CurvePoint Adopt(CurvePoint point)
    {
        double[] along = [.. new double[point.U.Length - Field.FreeCount], .. FreeParameters(point.Tangent)];
        // Parameters that barely move cannot be held.
        const double LeastMovement = 1e-3, LastCorrection = 1e-5;
        return Correct([.. point.U], Length(along) > LeastMovement ? along : point.Tangent, LastCorrection) ?? point;
    }

    // The subspaces' own dependence on the unknowns is left out of the Jacobian: it is multiplied by the small distance to the equilibrium.
    protected override List<double[]> BoundaryRows(double[] point)
    {
        var rows = new List<double[]>();
        foreach (bool atEnd in (bool[])[false, true])
        {
            int offset = Offset(point, atEnd);
            double[] equilibrium = EquilibriumAt(point, atEnd), jacobian = Field.JacobianAt(equilibrium);
            for (int i = 0; i < n && (!atEnd || offset > 0); i++)
            {
                double[] row = EmptyBoundaryRow(point);
                for (int j = 0; j < equilibrium.Length; j++)
                {
                    row[j < n ? 2 * n + offset + j : ^(equilibrium.Length - j + 1)] = Field.Slope(i, j);
                }
                row[^1] = -Field.Rate(i);
                rows.Add(row);
            }
            double[] gap = Gap(point, atEnd ? Mesh.Intervals : 0, atEnd);
            foreach (double[] normal in Eigen.LeftSubspace(jacobian, atEnd ? unstableAtEnd : unstableAtStart, rightmost: atEnd))
            {
                double[] row = EmptyBoundaryRow(point);
                normal.CopyTo(row, atEnd ? n : 0);
                normal.Times(-1).CopyTo(row, 2 * n + offset);
                row[^1] = -Vectors.Dot(normal, gap);
                rows.Add(row);
            }
        }
        if (SpareParameters > 0)
        {
            rows.Add(Vectors.Axis(rows[0].Length, ^(Field.FreeCount + 2)));
        }
        return rows;
    }

    private int SpareParameters => Field.FreeCount - Codimension;

    private CurvePoint? SettleFrom(double[] guess) =>
        Settle(guess, Vectors.Axis(guess.Length, SpareParameters == 0 ? LogDuration : ^1), rounds: 4);

    private int Offset(double[] point, bool atEnd) => atEnd ? point.Length - Mesh.Size - Field.FreeCount - 1 - n : 0;

    private Span<double> Limit(double[] point, bool atEnd) => point.AsSpan(Mesh.Size + Offset(point, atEnd), n);

    private double[] Gap(double[] point, int knot, bool atEnd) => Mesh.StateAtKnot(point, knot).AddScaled(-1, Limit(point, atEnd));

    /// <summary>The rate at which one end nears its equilibrium, and the time to add to the orbit there, which may be negative.</summary>
    private (double Rate, double Extension) Tail(double[] point, bool atEnd)
    {
        Complex[] values = Eigen.Values(Field.JacobianAt(EquilibriumAt(point, atEnd)));
        int split = atEnd ? unstableAtEnd : unstableAtStart, last = atEnd ? Mesh.Intervals : 0, inward = atEnd ? -1 : 1;
        Complex own = values[atEnd ? split : split - 1];
        double opposite = Math.Abs(values.ElementAtOrDefault(atEnd ? split - 1 : split).Real), rate = inward * own.Real;
        // Cutting off at distance d makes an error of d^2, which the flow along the tail shrinks by a further d^(opposite/rate).
        double order = 2 + opposite / Math.Max(rate, double.Epsilon);
        double wanted = Mesh.Diameter(point) * Math.Min(FurthestCutOff, Math.Pow(CutOffError * Tolerance, 1 / order));
        double Distance(int knot) => Vectors.Norm(Gap(point, knot, atEnd));
        double TimeTo(int knot) => Duration(point) * Math.Abs(Mesh.Knots[knot] - Mesh.Knots[last]);
        if (own.Imaginary == 0)
        {
            // Beside a fold the approach is algebraic, and faster than the eigenvalue says.
            double[] gap = Gap(point, last, atEnd), velocity = Field.RatesAt([.. Mesh.StateAtKnot(point, last), .. FreeParameters(point)]);
            rate = Math.Max(rate, Math.Min(opposite, inward * Vectors.Dot(gap, velocity) / Vectors.Dot(gap, gap)));
        }
        if (Distance(last) > wanted)
        {
            double longest = Math.Min(LongestExtension / rate, Duration(point));
            return (rate, rate > 0 ? Math.Min(Math.Log(Distance(last) / wanted) / rate, longest) : 0);
        }
        int cut = last;
        while (Math.Abs(cut - last) < Mesh.Intervals / 2 && Distance(cut + inward) < wanted)
        {
            cut += inward;
        }
        double part = Math.Log(wanted / Distance(cut)) / Math.Log(Distance(cut + inward) / Distance(cut));
        return (rate, -TimeTo(cut) - (part is > 0 and < 1 ? part : 0) * (TimeTo(cut + inward) - TimeTo(cut)));
    }
}
