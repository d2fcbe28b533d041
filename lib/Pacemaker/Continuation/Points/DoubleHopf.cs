using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>Two imaginary pairs, where two curves of Hopf points cross and two curves of tori start.</summary>
internal sealed class DoubleHopf() : PointKind(Bifurcation.HH)
{
    public override double Test(CurvePoint point) => EigenvalueTests.Hopf(HopfSystem.PairAt(point).Others);

    public override bool Applies(CurvePoint zero) => EigenvalueTests.Frequency(HopfSystem.PairAt(zero).Others) > 0;

    /// <summary>
    /// The cubic coefficients of the amplitudes, r1' = r1 (p11 r1^2 + p12 r2^2) and r2' = r2 (p21 r1^2 + p22 r2^2), as in Kuznetsov (1999).
    /// </summary>
    public override SpecialPoint? Describe(CurvePoint zero)
    {
        CriticalPair pair = HopfSystem.PairAt(zero);
        double other = EigenvalueTests.Frequency(pair.Others);
        (double fast, double slow) = (Math.Max(pair.Omega, other), Math.Min(pair.Omega, other));
        var forms = new NormalForms(zero.Field, zero.U);
        Mode first = forms.ModeOf(new Complex(0, fast));
        Mode second = forms.ModeOf(new Complex(0, slow));
        double p11 = fast * forms.Lyapunov(fast, 1)[0];
        double p22 = slow * forms.Lyapunov(slow, 1)[0];
        double p12 = Coupling(forms, first, second);
        double p21 = Coupling(forms, second, first);
        return With(zero, ("omega1", fast), ("omega2", slow), ("p11", p11), ("p12", p12), ("p21", p21), ("p22", p22));
    }

    /// <summary>How the square of one mode's amplitude changes the growth of another.</summary>
    private static double Coupling(NormalForms forms, Mode grown, Mode acting)
    {
        Complex[] q = grown.Right, r = acting.Right, rBar = r.Conjugate();
        Complex[] sum = forms.Regular(grown.Value + acting.Value, forms.B(q, r));
        Complex[] difference = forms.Regular(grown.Value - acting.Value, forms.B(q, rBar));
        Complex[] mean = forms.Regular(0, forms.B(r, rBar));
        Complex[][] terms = [forms.C(q, r, rBar), forms.B(sum, rBar), forms.B(difference, r), forms.B(mean, q)];
        return terms.Sum(term => grown.Part(term).Real);
    }
}
