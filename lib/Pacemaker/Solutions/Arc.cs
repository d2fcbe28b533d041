namespace Pacemaker.Solutions;

/// <summary>One step along a curve. Both ends are in one chart, or in one that has drifted, so any point between them can be computed exactly.</summary>
internal sealed record Arc(CurvePoint Start, CurvePoint End)
{
    /// <summary>The last Newton correction of a refined point; the error is about its square.</summary>
    public const double Precision = 1e-8;

    public double Length { get; } = End.System.Separation(Start, End);

    public Arc Reversed() => new(End.Reversed(), Start.Reversed());

    /// <summary>A point at a fraction of the way, by interpolation alone.</summary>
    public CurvePoint Interpolate(double fraction)
    {
        (DefiningSystem chart, double[] guess) = End.System.Within(this, fraction);
        return new CurvePoint(chart, guess, Start.Tangent, 0, Math.Pow(Length, 4));
    }

    public CurvePoint? At(double fraction)
    {
        (DefiningSystem chart, double[] guess) = End.System.Within(this, fraction);
        return chart.Correct(guess, Start.Tangent, Precision);
    }

    /// <summary>The point where a test function, of opposite signs at the ends, is zero, and how far along it is.</summary>
    public (CurvePoint Point, double Fraction)? Locate(Func<CurvePoint, double> test, double atStart, double atEnd, double tolerance = 1e-10)
    {
        CurvePoint? point = null;
        double fraction = Roots.Between(s => (point = At(s)) is null ? double.NaN : test(point), 0, atStart, 1, atEnd, tolerance);
        return point is null ? null : (point, fraction);
    }

    /// <summary>The point where one unknown has a value that lies between its values at the ends.</summary>
    public CurvePoint? Where(Index unknown, double value) =>
        Locate(point => point.U[unknown] - value, Start.U[unknown] - value, End.U[unknown] - value)?.Point;

    /// <summary>This arc, or its two parts if one unknown turns back within it.</summary>
    public Arc[] CutAtTurn(Index unknown)
    {
        double before = Start.Tangent[unknown], after = End.Tangent[unknown];
        return before * after < 0 && Locate(point => point.Tangent[unknown], before, after) is ({ } turn, _) ? [new(Start, turn), new(turn, End)] : [this];
    }

    /// <summary>The point of this arc that is the same solution as <paramref name="target"/>, if there is one.</summary>
    public CurvePoint? Find(CurvePoint target)
    {
        double[] a = Start.Signature, b = End.Signature, wanted = target.Signature;
        double span = Vectors.Distance(a, b), tolerance = 1e-5 * (1 + Vectors.Norm(wanted));
        double fromStart = Vectors.Distance(a, wanted), fromEnd = Vectors.Distance(b, wanted);
        if (fromStart + fromEnd > 1.3 * span + 2 * tolerance)
        {
            return null;
        }
        double[] chord = b.Plus(-1, a);
        double Ahead(CurvePoint point) => Vectors.Dot(chord, point.Signature.Plus(-1, wanted));
        CurvePoint? nearest = Ahead(Start) * Ahead(End) < 0 ? Locate(Ahead, Ahead(Start), Ahead(End))?.Point : fromStart < fromEnd ? Start : End;
        return nearest is not null && Vectors.Distance(nearest.Signature, wanted) < tolerance ? nearest : null;
    }
}
