namespace Pacemaker.Continuation;

/// <summary>Locates the cycles at which a function of the multipliers vanishes, and confirms them on finer meshes.</summary>
internal static class CriticalCycles
{
    /// <summary>How far to either side the zero is sought on a finer mesh.</summary>
    private static readonly double[] Reaches = [1e-4, 4e-3, 4e-2];

    /// <summary>Where the rates have a kink the multipliers converge only slowly, and this much must do on the finest mesh.</summary>
    private const double ConvergedAtKink = 3e-5;

    /// <summary>
    /// Newton's method is singular where two branches cross, so the point is interpolated between solutions close by on both sides.
    /// </summary>
    public static (CurvePoint Point, double Fraction) Interpolate(Arc arc, Func<CurvePoint, double> test, double before, double after)
    {
        // As fractions of the step.
        const double Rough = 1e-4, WidestReach = 0.3;
        double rough = Roots.Between(s => test(arc.Interpolate(s)), 0, before, 1, after, Rough);
        double reach = Math.Min(WidestReach, Reaches[1] / arc.Length);
        bool IsBracket(CurvePoint first, CurvePoint last) => test(first) * test(last) < 0;
        (CurvePoint? first, CurvePoint? last) = (arc.At(rough - reach), arc.At(rough + reach));
        Arc narrow = first is not null && last is not null && IsBracket(first, last) ? new Arc(first, last) : arc;
        return (Interpolated(narrow, test, test(narrow.Start), test(narrow.End)), rough);
    }

    /// <summary>
    /// A multiplier is less accurate than its cycle, and on a mesh that misses a switch or a trough it can be plain wrong.
    /// So the point is located again on finer meshes until it stays put. Null if it vanishes or keeps moving.
    /// </summary>
    public static CurvePoint? Confirm(CurvePoint point, Func<CurvePoint, double> test, Bifurcation kind)
    {
        double moved = double.PositiveInfinity;
        for (int level = 1; level <= MeshDesign.MostRefinements && moved > MeshDesign.Converged; level++)
        {
            if (Relocate(point, test, Math.Pow(MeshDesign.Threefold, level), isCrossing: kind == Bifurcation.BP) is not { } finer)
            {
                return null;
            }
            moved = Vectors.Distance(finer.Place, point.Place);
            point = finer;
        }
        return moved < ConvergedAtKink ? point : null;
    }

    private static CurvePoint Interpolated(Arc arc, Func<CurvePoint, double> test, double before, double after) =>
        arc.Interpolate(Roots.Between(s => test(arc.Interpolate(s)), 0, before, 1, after, ArcSearch.Accuracy));

    private static CurvePoint? Relocate(CurvePoint point, Func<CurvePoint, double> test, double strictness, bool isCrossing)
    {
        double[][] vectors = [point.U, point.Tangent];
        CycleSystem fine = ((CycleSystem)point.System).Remeshed(vectors, strictness);
        CurvePoint? Beside(double distance) => fine.Correct(vectors[0].Plus(distance, vectors[1]), vectors[1], Arc.Precision);
        foreach (double reach in Reaches.Skip(isCrossing ? 1 : 0))
        {
            if (Beside(-reach) is not { } first || Beside(reach) is not { } last)
            {
                continue;
            }
            (double before, double after) = (test(first), test(last));
            if (before * after < 0 && Math.Min(Math.Abs(before), Math.Abs(after)) > CycleBranch.Neutral)
            {
                var arc = new Arc(first, last);
                double accuracy = Arc.Precision / arc.Length;
                return isCrossing ? Interpolated(arc, test, before, after) : arc.Locate(test, before, after, accuracy)?.Point;
            }
        }
        return null;
    }
}
