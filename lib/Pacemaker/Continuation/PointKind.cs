namespace Pacemaker.Continuation;

/// <summary>One kind of point of codimension two, as a curve through it sees it. <see cref="Theory"/> says which curves do.</summary>
internal abstract class PointKind(Bifurcation kind)
{
    public Bifurcation Kind => kind;

    /// <summary>Changes sign at the point. It is 0 or NaN where it has no sign.</summary>
    public abstract double Test(CurvePoint point);

    /// <summary>False for a zero of the test that is no bifurcation, such as a neutral saddle.</summary>
    public virtual bool Applies(CurvePoint zero) => true;

    /// <summary>The point with its coefficients. Null where a second calculation does not bear it out.</summary>
    public abstract SpecialPoint? Describe(CurvePoint zero);

    /// <summary>The bifurcation of an equilibrium or of a cycle, if it has all its coefficients.</summary>
    protected SpecialPoint? With(CurvePoint zero, params (string Name, double Value)[] coefficients) =>
        Array.TrueForAll(coefficients, coefficient => double.IsFinite(coefficient.Value))
            ? new SpecialPoint(kind, zero, Test(zero), coefficients)
            : null;
}
