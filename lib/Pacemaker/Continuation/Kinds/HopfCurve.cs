namespace Pacemaker.Continuation;

/// <summary>A curve of Hopf points.</summary>
internal sealed class HopfCurve(KnownPoints known) : LabelledCurve(Bifurcation.HB, longestStep: 0.04, known)
{
    public static CurvePoint? Near(ScaledField field, double[] u, double[] direction, double omega) =>
        new HopfSystem(field, u, omega * omega).Correct([.. u], direction, Arc.Precision);

    /// <summary>The start of the curve at a Bogdanov-Takens point. The other way lie neutral saddles.</summary>
    public static CurvePoint? From(ScaledField field, SpecialPoint takens)
    {
        const double Nudge = 1e-6;
        if (Near(field, takens.Source.U, takens.Source.Tangent, omega: 0) is not { } start)
        {
            return null;
        }
        var ahead = new CurvePoint(start.System, start.U.Plus(Nudge, start.Tangent), start.Tangent);
        return HopfSystem.PairAt(ahead).Product > 0 ? start : start.Reversed();
    }
}
