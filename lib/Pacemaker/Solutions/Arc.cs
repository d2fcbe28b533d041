namespace Pacemaker.Solutions;

/// <summary>One step along a curve. Its ends share a chart, which may have drifted, so any point between can be solved for.</summary>
internal sealed class Arc(CurvePoint start, CurvePoint end)
{
    /// <summary>The last Newton correction of a refined point; the error is about its square.</summary>
    public const double Precision = 1e-8;

    /// <summary>Signatures this close, for their size, are those of one solution.</summary>
    private const double Alike = 1e-5;

    /// <summary>The longest way from one end to the other through a solution of this arc, once it has been asked for.</summary>
    private double reach;

    public CurvePoint Start { get; } = start;

    public CurvePoint End { get; } = end;

    public double Length { get; } = end.System.Separation(start, end);

    /// <summary>Kept, since a segment's stability and a curve's shape are asked for more than once.</summary>
    public CurvePoint? Middle => field ??= At(0.5);

    public Arc Reversed() => new(End.Reversed(), Start.Reversed());

    /// <summary>A point at a fraction of the way, by interpolation alone.</summary>
    public CurvePoint Interpolate(double fraction)
    {
        (DefiningSystem chart, double[] guess) = End.System.Within(this, fraction);
        return new CurvePoint(chart, guess, Start.Tangent, 0, Length * Length * Length * Length);
    }

    public CurvePoint? At(double fraction)
    {
        (DefiningSystem chart, double[] guess) = End.System.Within(this, fraction);
        return chart.Correct(guess, Start.Tangent, Precision);
    }

    /// <inheritdoc cref="ArcSearch.Locate"/>
    public (CurvePoint Point, double Fraction)? Locate(
        Func<CurvePoint, double> test, double atStart, double atEnd, double tolerance = ArcSearch.Accuracy) =>
        new ArcSearch(this).Locate(test, atStart, atEnd, tolerance);

    /// <summary>The point where one unknown has a value that lies between its values at the ends.</summary>
    public CurvePoint? Where(Index unknown, double value) =>
        Holding(unknown, value) ?? Locate(point => point.U[unknown] - value, Start.U[unknown] - value, End.U[unknown] - value)?.Point;

    /// <summary>This arc, or its two parts if one unknown turns back within it.</summary>
    public Arc[] CutAtTurn(Index unknown)
    {
        double before = Start.Tangent[unknown], after = End.Tangent[unknown];
        CurvePoint? turn = before * after < 0 ? Locate(point => point.Tangent[unknown], before, after)?.Point : null;
        return turn is null ? [this] : [new(Start, turn), new(turn, End)];
    }

    /// <summary>The point of this arc that is the same solution as <paramref name="target"/>, if there is one.</summary>
    public CurvePoint? Find(CurvePoint target) => IsBeside(target.Signature) ? Nearest(target.Signature) : null;

    /// <summary>Whether the solution with this signature lies on this arc. If the interpolant shows that, nothing is solved.</summary>
    public bool Contains(double[] signature) => IsBeside(signature) && (IsOnInterpolant(signature) || Nearest(signature) is not null);

    private static bool IsSame(CurvePoint point, double[] signature) => Vectors.Gap(point.Signature, signature) < Alike;

    private bool IsBeside(double[] signature)
    {
        // The way through a point of the arc is less than this many times its chord.
        const double Detour = 1.3;
        if (reach == 0)
        {
            reach = Detour * Vectors.Distance(Start.Signature, End.Signature) + 2 * Alike * (1 + Vectors.Norm(End.Signature));
        }
        double there = Vectors.Distance(Start.Signature, signature);
        return there <= reach && there + Vectors.Distance(End.Signature, signature) <= reach;
    }

    /// <summary>How far a point lies beyond a signature, along the chord.</summary>
    private double Ahead(CurvePoint point, double[] signature)
    {
        double sum = 0;
        for (int i = 0; i < signature.Length; i++)
        {
            sum += (End.Signature[i] - Start.Signature[i]) * (point.Signature[i] - signature[i]);
        }
        return sum;
    }

    private bool IsOnInterpolant(double[] signature)
    {
        (double before, double after) = (Ahead(Start, signature), Ahead(End, signature));
        double AheadAt(double fraction) => Ahead(Interpolate(fraction), signature);
        return before * after < 0 && IsSame(Interpolate(Roots.Between(AheadAt, 0, before, 1, after, Alike)), signature);
    }

    private CurvePoint? Nearest(double[] signature)
    {
        (double before, double after) = (Ahead(Start, signature), Ahead(End, signature));
        CurvePoint? nearest = before * after < 0
            ? Locate(point => Ahead(point, signature), before, after)?.Point
            : Math.Abs(before) < Math.Abs(after) ? Start : End;
        return nearest is not null && IsSame(nearest, signature) ? nearest : null;
    }

    /// <summary>As <see cref="Where"/>, by one solution with that unknown held. Null beside a turn, where it could go astray.</summary>
    private CurvePoint? Holding(Index unknown, double value)
    {
        // The unknown's rates at the ends are within this factor of its mean rate. Newton's method may move this share of the step.
        const double Steady = 2, Near = 0.05;
        double change = End.U[unknown] - Start.U[unknown];
        double first = Length * Start.Tangent[unknown] / change, last = Length * End.Tangent[unknown] / change;
        if (!(Math.Min(first, last) > 1 / Steady && Math.Max(first, last) < Steady))
        {
            return null;
        }
        double wanted = (value - Start.U[unknown]) / change;
        double Excess(double s) => s * s * (3 - 2 * s) + s * (1 - s) * ((1 - s) * first - s * last) - wanted;
        (DefiningSystem chart, double[] guess) = End.System.Within(this, Roots.Between(Excess, 0, -wanted, 1, 1 - wanted, Precision));
        guess[unknown] = value;
        CurvePoint? point = chart.Correct([.. guess], Vectors.Axis(guess.Length, unknown).Times(Math.Sign(change)), Precision);
        return point is not null && chart.Length(point.U.Plus(-1, guess)) < Near * Length ? point : null;
    }
}
