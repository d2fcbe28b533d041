namespace Pacemaker.Continuation;

/// <summary>A double zero eigenvalue. A fold's two null vectors become orthogonal there, and a Hopf point's frequency vanishes.</summary>
internal sealed class BogdanovTakens() : PointKind(Bifurcation.BT)
{
    public override double Test(CurvePoint point)
    {
        if (point.System is not FoldSystem folds)
        {
            return HopfSystem.PairAt(point).Product;
        }
        (double[] right, double[] left) = folds.NullVectors(point.U);
        return Vectors.Dot(left, right);
    }

    public override SpecialPoint? Describe(CurvePoint zero)
    {
        (double a, double b) = new NormalForms(zero.Field, zero.U).BogdanovTakens();
        return With(zero, ("a", a), ("b", b));
    }
}
