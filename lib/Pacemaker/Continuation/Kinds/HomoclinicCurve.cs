namespace Pacemaker.Continuation;

/// <summary>A curve of orbits homoclinic to a saddle, on the equations of <see cref="ConnectionSystem"/>.</summary>
internal sealed class HomoclinicCurve(KnownPoints known)
    : OrbitCurve(Bifurcation.HC, known, origins: [Bifurcation.BT], new ResonantHomoclinic(), new SaddleNodeHomoclinic())
{
    /// <summary>An orbit that passes an equilibrium this closely, for its size, while the parameters change this slowly, has split there.</summary>
    private const double Touching = 1e-4, Converged = 1e-4;

    protected override BranchEnd? Failure(CurvePoint orbit) =>
        Vectors.Norm(orbit.Tangent.AsSpan(^2..)) < Converged && OrbitShape.EquilibriaPassed(orbit, Touching).Count > 0
            ? new BranchEnd(EndKind.HeteroclinicLoop, cause: "a loop of two orbits, into which its own splits at a saddle")
            : base.Failure(orbit);
}
