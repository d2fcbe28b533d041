using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>A line across the parameter plane, on which one parameter varies and the other is held at a fraction of its range.</summary>
/// <param name="Varying">0 for the first parameter, 1 for the second.</param>
/// <param name="Level">The other's fraction.</param>
internal readonly record struct Slice(int Varying, double Level)
{
    /// <summary>The line through a point of a curve that crosses the curve most squarely.</summary>
    public static Slice Across(CurvePoint point) =>
        Math.Abs(point.Tangent[^1]) >= 0.5 * Math.Abs(point.Tangent[^2]) ? new(0, point.U[^1]) : new(1, point.U[^2]);

    /// <summary>The plane's equations on this line, with work space of their own.</summary>
    public ScaledField Field(ScaledField plane, Budget budget) =>
        plane.With(plane.Model.With(plane.Ranges[1 - Varying].Name, plane.Ranges[1 - Varying].At(Level)), budget, plane.Ranges[Varying]);

    /// <summary>A vector of the line as a vector of the plane.</summary>
    public double[] Lifted(double[] u, bool isDirection = false) =>
        Varying == 0 ? [.. u, isDirection ? 0 : Level] : [.. u.AsSpan(0, u.Length - 1), isDirection ? 0 : Level, u[^1]];

    /// <summary>A value of the varying parameter, with that of the held one.</summary>
    public NamedValues Lifted(ScaledField plane, NamedValues place) => plane.ParametersAt(Lifted([0])).With(Varying, place[0]);

    public Complex Place(SpecialPoint point) => PlanePath.Place(Lifted(point.Source.U[^1..]));

    /// <summary>How far a solution of the plane lies above it, or to its right.</summary>
    public double Height(CurvePoint point) => point.Place[1 - Varying] - Level;

    /// <summary>The fractions of it at which it crosses the sides of a polygon.</summary>
    public IEnumerable<double> Crossings(Complex[] polygon)
    {
        (int varying, double level) = this;
        (double Along, double Height) Seen(Complex z) => varying == 0 ? (z.Real, z.Imaginary - level) : (z.Imaginary, z.Real - level);
        for (int k = 0; k < polygon.Length; k++)
        {
            (var start, var end) = (Seen(polygon[k]), Seen(polygon[(k + 1) % polygon.Length]));
            if (start.Height > 0 != end.Height > 0)
            {
                yield return double.Lerp(start.Along, end.Along, start.Height / (start.Height - end.Height));
            }
        }
    }

    /// <summary>The direction of the held parameter.</summary>
    public double[] Normal(int length) => Vectors.Axis(length, ^(Varying + 1));
}

/// <summary>What to do on a slice.</summary>
/// <param name="Slice">The slice.</param>
/// <param name="RunPlaces">The fractions of it at which to simulate. Null to leave out the cycles.</param>
/// <param name="Seeds">Further starts: scaled states, each followed by its fraction.</param>
internal sealed record SlicePlan(Slice Slice, double[]? RunPlaces, params double[][] Seeds)
{
    /// <summary>False to follow the equilibria from the seeds alone.</summary>
    public bool Searches { get; init; } = true;

    /// <summary>Whether to look beyond the window for unstable cycles that come in.</summary>
    public bool LooksOutside { get; init; }

    /// <summary>Cycles that are known to lie on or very near the slice.</summary>
    public CycleGuess[] Cycles { get; init; } = [];

    /// <summary>Both slices through each place at which there are seeds: scaled states, each followed by its two fractions.</summary>
    public static IEnumerable<SlicePlan> Through(params double[][] seeds) =>
        from place in seeds.GroupBy(seed => (X: seed[^2], Y: seed[^1]))
        from varying in (int[])[0, 1]
        let along = varying == 0 ? place.Key.X : place.Key.Y
        let slice = new Slice(varying, varying == 0 ? place.Key.Y : place.Key.X)
        select new SlicePlan(slice, [], [.. place.Select(seed => (double[])[.. seed[..^2], along])]);
}

/// <summary>A cycle in scaled variables, at a fraction of a slice.</summary>
internal sealed record CycleGuess(TimeMesh Mesh, Shape Orbit, double Period, double Fraction)
{
    public static CycleGuess From(CurvePoint cycle, double fraction)
    {
        var system = (OrbitSystem)cycle.System;
        return new CycleGuess(system.Mesh, system.Unrolled(system.PlainUnknowns(cycle.U)), system.Duration(cycle.U), fraction);
    }

    public CurvePoint? SolvedOn(LineTracer slice) => CycleSystem.Near(slice.Field, Mesh, Orbit, Period, Fraction, slice.Options.Tolerance);
}

/// <summary>A slice with the work done on it. Its warnings name both parameters.</summary>
internal sealed record SliceDiagram(SlicePlan Plan, LineTracer Tracer, WarningLog Warnings)
{
    public Slice Slice => Plan.Slice;

    /// <summary>The runs that lie on none of its branches, each with its place.</summary>
    public (Complex Place, Run Run)[] Motions { get; } =
        [.. Tracer.Ledger.Unshown().Select(run => (PlanePath.Place(Plan.Slice.Lifted([run.Parameter])), run))];

    /// <summary>Two slices must agree where they cross. These are the cycles that the other has there, and this one lacks.</summary>
    public IEnumerable<CycleGuess> CyclesLacking(SliceDiagram other) =>
        from cycle in other.CyclesAt(Slice.Level)
        let guess = CycleGuess.From(cycle, other.Slice.Level)
        where guess.SolvedOn(Tracer) is { } own && !Tracer.Cycles.IsKnown(own)
        select guess;

    public IEnumerable<CurvePoint> EquilibriaAt(double fraction) => Tracer.Equilibria.Curves.SelectMany(curve => curve.At(fraction));

    public IEnumerable<CurvePoint> CyclesAt(double fraction) => Tracer.Cycles.Curves.SelectMany(curve => curve.At(fraction));
}
