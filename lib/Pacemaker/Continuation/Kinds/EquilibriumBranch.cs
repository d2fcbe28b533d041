namespace Pacemaker.Continuation;

/// <summary>A branch of equilibria in one parameter, with its folds, branch points and Hopf points.</summary>
internal class EquilibriumBranch(KnownPoints known, double longestStep = 0.03) : CurveKind("A branch of equilibria", longestStep)
{
    private const int MostBifurcations = 100;

    /// <summary>The first test is the parameter's rate. The rest are the real parts by rank, which ignore a neutral saddle.</summary>
    private const int Turn = 0;

    /// <summary>Below this rate the parameter stands still, as on a line of equilibria, and every test is rounding error.</summary>
    private const double Standing = 1e-8;

    /// <summary>States this many times their typical size are beyond the model's features.</summary>
    private const double FarOut = 3;

    /// <summary>A crossing that steps this short cannot resolve is a degenerate one.</summary>
    private const double UnresolvedCrossing = 1e-6;

    /// <summary>Around a degenerate crossing every test is blurred this far, so whatever they find there is that crossing.</summary>
    private const double DegenerateBlur = 2e-3;

    private TestFunctions tests = null!;
    private (int Sign, double Log) crossingTest;

    public override List<Cut>? CutsWithin(Arc arc)
    {
        (int Sign, double Log) after = CrossingTest(arc.End);
        List<Cut>? cuts;
        if (IsStanding(arc))
        {
            tests = new TestFunctions(Tests, arc.End);
            cuts = [];
        }
        else
        {
            cuts = crossingTest.Sign * after.Sign < 0 ? AroundCrossing(arc, 1 / (1 + Math.Exp(after.Log - crossingTest.Log))) : Local(arc);
        }
        crossingTest = cuts is null || after.Sign == 0 ? crossingTest : after;
        return cuts;
    }

    public override BranchEnd? EndAfter(Arc arc)
    {
        if (Curve.CutCount >= MostBifurcations)
        {
            return BranchEnd.Stalled($"it has passed {MostBifurcations} bifurcations", WarningKind.Truncated);
        }
        // On the tail of a sigmoid the parameter reaches its limit, to within rounding, while the states are still moderate.
        double size = Vectors.Norm(arc.End.U.AsSpan(..^1));
        bool isEscaping = IsStanding(arc) && size > FarOut && size > Vectors.Norm(arc.Start.U.AsSpan(..^1));
        return isEscaping ? new BranchEnd(EndKind.Unbounded) : base.EndAfter(arc);
    }

    public override BranchEnd Explain(BranchEnd end) =>
        end.Kind == EndKind.Stalled && KnownCrossing(Curve.Last) is { } crossing ? BranchEnd.At(crossing) : end;

    protected override void Begin(CurvePoint start)
    {
        tests = new TestFunctions(Tests, start);
        crossingTest = CrossingTest(start);
    }

    private static bool IsStanding(Arc arc) => Math.Abs(arc.Start.ParameterRate) + Math.Abs(arc.End.ParameterRate) < Standing;

    private static double[] Tests(CurvePoint point) => [point.ParameterRate, .. Equilibrium.ClearRealParts(point.Spectrum)];

    private static (int Sign, double Log) Determinant(CurvePoint point, double[] border) =>
        ((EquilibriumSystem)point.System).BorderedDeterminant(point.U, border);

    private static (int Sign, double Log) CrossingTest(CurvePoint point) => Determinant(point, border: point.Tangent);

    /// <summary>The determinant of f_x, as a multiple of that at another point, so that it cannot overflow.</summary>
    private static Func<CurvePoint, double> DeterminantAgainst(CurvePoint reference)
    {
        static (int Sign, double Log) At(CurvePoint point) => Determinant(point, border: Vectors.Axis(point.U.Length, ^1));
        double unit = At(reference).Log is var log && double.IsFinite(log) ? log : 0;
        return point => At(point) is var (sign, size) ? sign * Math.Exp(size - unit) : 0;
    }

    /// <summary>The points of an arc in which the bordered determinant changes sign. Null if it jumped between close branches.</summary>
    private List<Cut>? AroundCrossing(Arc arc, double fraction)
    {
        (CurvePoint Point, double[] Other)? refined = BranchPoints.Refine(arc, fraction);
        if (refined is null && arc.Length > UnresolvedCrossing)
        {
            return null;
        }
        CurvePoint at = refined?.Point ?? arc.Interpolate(fraction) with { LastCorrection = arc.Length };
        List<Cut> before = Local(new Arc(arc.Start, at), crossing: at);
        tests = new TestFunctions(Tests, at);
        Cut[] crossing = IsDegenerateEdge(at, refined?.Other) ? [] : [BranchPoint(at, refined?.Other)];
        return [.. before, .. crossing, .. Local(new Arc(at, arc.End), crossing: at)];
    }

    /// <summary>A range often ends where a rate constant is zero. A line of equilibria then lies there, and is no bifurcation.</summary>
    private static bool IsDegenerateEdge(CurvePoint crossing, double[]? other)
    {
        const double WellAlong = 0.05;
        if (Math.Min(Math.Abs(crossing.Parameter), Math.Abs(crossing.Parameter - 1)) > SpecialPoint.OnEdge)
        {
            return false;
        }
        CurvePoint? beside = other is null ? null : crossing.System.Correct(crossing.U.Plus(WellAlong, other), other, Arc.Precision);
        return beside is null || Math.Abs(beside.Parameter - crossing.Parameter) < SpecialPoint.OnEdge;
    }

    /// <summary>A crossing that Moore's system confirms has the other branch's direction. Any other must show a clear change.</summary>
    private Cut BranchPoint(CurvePoint at, double[]? other)
    {
        if (KnownCrossing(at) is { } point)
        {
            return new Cut(at, point);
        }
        if (other is null && !ChangesStabilityClearly(at))
        {
            const string Doubt = "but no crossing could be confirmed there";
            return Unconfirmed(at, $"A branch of equilibria is singular near {WarningLog.Place}, {Doubt}.");
        }
        if (other is null)
        {
            string text = $"The branch point at {WarningLog.Place} is degenerate, so a branch through it may be missing.";
            Curve.Warnings.Add(WarningKind.Degenerate, text, at.Parameters);
        }
        point = new SpecialPoint(Bifurcation.BP, at, 0) { OtherBranch = other };
        return new Cut(at, known.Canonical(point.Confirmed(other is not null)));
    }

    private static bool ChangesStabilityClearly(CurvePoint at)
    {
        int rank = NearestZero(at);
        double RealPart(CurvePoint point) => Equilibrium.ClearRealParts(point.Spectrum)[rank];
        // The determinant also changes sign at a pole of the rates, but there no eigenvalue comes near zero.
        bool Vanishes(CurvePoint side) => at.Spectrum[rank].Magnitude < Confirmation.FarSmaller * Math.Abs(RealPart(side));
        bool IsClear(CurvePoint? side) => side is not null && Confirmation.IsClear(RealPart, side, RealPart(side)) && Vanishes(side);
        return IsClear(at.Beside(-DegenerateBlur)) && IsClear(at.Beside(DegenerateBlur));
    }

    private SpecialPoint? KnownCrossing(CurvePoint at) => known.CrossingsOf(at).FirstOrDefault(point =>
        point.IsAt(at) || (point.OtherBranch is null && Vectors.Distance(point.Source.U, at.U) < DegenerateBlur));

    private List<Cut> Local(Arc arc, CurvePoint? crossing = null)
    {
        bool besideCrossing = crossing is not null;
        var cuts = new List<(double Fraction, Cut Cut)>();
        List<SignChange> changes = tests.Changes(arc, Follower);
        bool isRealZeroExplained = besideCrossing;
        foreach (SignChange change in changes)
        {
            bool isRealAtBothEnds = change.Test != Turn && IsReal(arc.Start, change) && IsReal(arc.End, change);
            // Beside a Bogdanov-Takens point, a pair can form, cross and part again within the step that passes the fold.
            bool isOfFold = cuts is [var fold, ..] && changes[0].Test == Turn && NearestZero(fold.Cut.At) == change.Test - 1;
            if (isRealAtBothEnds && (besideCrossing || isOfFold))
            {
                continue;
            }
            (CurvePoint? at, double fraction) = tests.Locate(change) ?? (null!, change.Fraction);
            CurvePoint near = at ?? arc.Interpolate(fraction) with { LastCorrection = arc.Length };
            Cut? cut = null;
            if (change.Test == Turn)
            {
                cut = Fold(arc, near, besideCrossing);
                isRealZeroExplained |= cut is not null;
            }
            else if (!IsReal(near, change))
            {
                // Both eigenvalues of a pair lead to one Hopf point.
                cut = Hopf(near, rank: change.Test - 1, crossing);
                bool IsHere(Cut earlier) => Vectors.Gap(earlier.At.U, near.U) < SpecialPoint.Accuracy;
                bool IsTwin(Cut earlier) => earlier.Mark.Point == cut.Mark.Point && IsHere(earlier);
                cut = cut is not null && cuts.Exists(found => IsTwin(found.Cut)) ? null : cut;
            }
            else if (!isRealZeroExplained)
            {
                cut = changes[0].Test == Turn ? UnlabelledChange(near) : MultipleZero(near, change);
                isRealZeroExplained = true;
            }
            if (cut is not null)
            {
                cuts.Add((fraction, cut));
            }
        }
        return [.. cuts.OrderBy(found => found.Fraction).Select(found => found.Cut)];
    }

    /// <summary>The rank of the smallest eigenvalue.</summary>
    private static int NearestZero(CurvePoint point) => point.Spectrum.Index().MinBy(value => value.Item.Magnitude).Index;

    private static bool IsReal(CurvePoint point, SignChange change) => point.Spectrum[change.Test - 1].Imaginary == 0;

    /// <summary>A turn is a fold if an eigenvalue passes zero there. It does not in a pitchfork, or where a flat branch jitters.</summary>
    private Cut? Fold(Arc arc, CurvePoint at, bool besideCrossing)
    {
        if (KnownCrossing(at) is { } crossing)
        {
            return besideCrossing ? null : new Cut(at, crossing);
        }
        if (!Confirmation.PassesThroughZero(DeterminantAgainst(arc.Start), at, arc.Length))
        {
            return null;
        }
        bool? onCircle = SpecialPoint.InRange(at.Parameter) ? InvariantCircle.PassesThrough(at.Field, at.U) : null;
        return new Cut(at, known.Canonical(LocalPoints.Fold(at, at.ParameterRate, onCircle).Confirmed()));
    }

    /// <summary>The pair must stay complex on both sides. Where it is born at a crossing, both eigenvalues are zero.</summary>
    private Cut? Hopf(CurvePoint at, int rank, CurvePoint? crossing)
    {
        if (Confirmation.PassesThroughZero(point => point.Spectrum[rank].Imaginary == 0 ? double.NaN : point.Spectrum[rank].Real, at))
        {
            return new Cut(at, known.Canonical(LocalPoints.Hopf(at, at.Spectrum[rank]).Confirmed()));
        }
        bool isOnCrossing = crossing is not null && Vectors.Distance(crossing.U, at.U) < DegenerateBlur;
        return isOnCrossing ? null : UnlabelledChange(at);
    }

    /// <summary>An even number of real eigenvalues crosses at once, as symmetry can force, so no determinant changes sign.</summary>
    private Cut MultipleZero(CurvePoint near, SignChange change)
    {
        bool isConfirmed = Confirmation.PassesThroughZero(point => point.Spectrum[change.Test - 1].Real, near);
        return isConfirmed || KnownCrossing(near) is not null ? BranchPoint(near, other: null) : UnlabelledChange(near);
    }

    private Cut UnlabelledChange(CurvePoint near)
    {
        const string Doubt = "but not at a bifurcation that could be confirmed. The model may not be smooth there";
        return Unconfirmed(near, $"An equilibrium changes its stability near {WarningLog.Place}, {Doubt}.");
    }
}
