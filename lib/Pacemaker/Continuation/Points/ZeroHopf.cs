using System.Numerics;

namespace Pacemaker.Continuation;

/// <summary>A zero eigenvalue beside an imaginary pair, where a curve of folds touches a curve of Hopf points.</summary>
internal sealed class ZeroHopf() : PointKind(Bifurcation.ZH)
{
    /// <summary>Tori are born where s and theta differ in sign.</summary>
    public static int CurvesOfTori(SpecialPoint point) =>
        point.Coefficients is { Count: > 1 } form && form["s"] * form["theta"] < 0 ? 1 : 0;

    public override double Test(CurvePoint point) =>
        point.System is FoldSystem ? EigenvalueTests.Hopf(BesideZero(point)) : EigenvalueTests.Fold(HopfSystem.PairAt(point).Others);

    public override bool Applies(CurvePoint zero) => Omega(zero) > 0;

    /// <summary>The coefficients of Gavrilov's normal form, as in Kuznetsov (1999).</summary>
    public override SpecialPoint? Describe(CurvePoint zero)
    {
        double omega = Omega(zero);
        var forms = new NormalForms(zero.Field, zero.U);
        (Mode real, Mode turning) = (forms.ModeOf(0), forms.ModeOf(new Complex(0, omega)));
        Complex[] q0 = real.Right, q1 = turning.Right, q1Bar = q1.Conjugate();
        (Complex g200, Complex[] h200) = forms.Resonant(real, forms.B(q0, q0));
        (Complex g011, Complex[] h011) = forms.Resonant(real, forms.B(q1, q1Bar));
        (Complex g110, Complex[] h110) = forms.Resonant(turning, forms.B(q0, q1));
        Complex[] h020 = forms.Regular(new Complex(0, 2 * omega), forms.B(q1, q1));
        Complex g300 = real.Part(forms.C(q0, q0, q0)) + 3 * real.Part(forms.B(q0, h200));
        Complex g111 = real.Part(forms.C(q0, q1, q1Bar)) + 2 * real.Part(forms.B(q1Bar, h110)).Real + real.Part(forms.B(q0, h011));
        Complex g210 = turning.Part(forms.C(q0, q0, q1)) + 2 * turning.Part(forms.B(q0, h110)) + turning.Part(forms.B(q1, h200));
        Complex g021 = turning.Part(forms.C(q1, q1, q1Bar)) + 2 * turning.Part(forms.B(q1, h011)) + turning.Part(forms.B(q1Bar, h020));
        Complex e = (g210 + g110 * (g021.Real / g011 - g300 / g200 + g111 / g011) - g021 * g200 / (2 * g011)) / 2;
        // A symmetry can make a quadratic coefficient vanish. The point is still there, but this normal form is not its own.
        bool isGeneric = double.IsFinite(e.Real);
        double theta = 2 * g110.Real / g200.Real;
        return isGeneric
            ? With(zero, ("omega", omega), ("s", Math.Sign((g200 * g011).Real)), ("theta", theta), ("e", e.Real))
            : With(zero, ("omega", omega));
    }

    private static double Omega(CurvePoint zero) =>
        zero.System is FoldSystem ? EigenvalueTests.Frequency(BesideZero(zero)) : HopfSystem.PairAt(zero).Omega;

    private static Complex[] BesideZero(CurvePoint fold) => [.. fold.Spectrum.OrderBy(value => value.Magnitude).Skip(1)];
}
