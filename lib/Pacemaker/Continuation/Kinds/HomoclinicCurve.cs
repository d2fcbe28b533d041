namespace Pacemaker.Continuation;

/// <summary>A curve of orbits homoclinic to a saddle.</summary>
internal sealed class HomoclinicCurve(KnownPoints known) : OrbitCurve(Bifurcation.HC, known)
{
    /// <summary>An orbit is splitting in two once its duration grows by this factor while the parameters stand still.</summary>
    private const double Slowing = 1.5;

    /// <summary>The latest orbit to which the parameters have clearly moved.</summary>
    private CurvePoint milestone = null!;

    protected override void Begin(CurvePoint start)
    {
        base.Begin(start);
        milestone = start;
    }

    protected override BranchEnd? Failure(CurvePoint orbit)
    {
        static double SlowestRate(CurvePoint point) => point.Spectrum.Min(value => Math.Abs(value.Real));
        milestone = Vectors.Distance(orbit.Place, milestone.Place) > SpecialPoint.Accuracy ? orbit : milestone;
        double growth = Math.Exp(orbit.LogPeriod - milestone.LogPeriod);
        // A saddle that becomes slower lengthens the tails, which does not count.
        return growth * Math.Min(1, SlowestRate(orbit) / SlowestRate(milestone)) > Slowing
            ? new BranchEnd(EndKind.HeteroclinicLoop, cause: "a loop of two orbits, into which its own splits at an equilibrium")
            : base.Failure(orbit);
    }
}
