namespace Pacemaker;

/// <summary>A curve of orbits homoclinic to a saddle, on the equations of <see cref="ConnectionSystem"/>.</summary>
internal sealed class HomoclinicCurve(KnownPoints known)
    : OrbitCurve(Bifurcation.HC, known, origins: [Bifurcation.BT], new ResonantHomoclinic(), new SaddleNodeHomoclinic());
