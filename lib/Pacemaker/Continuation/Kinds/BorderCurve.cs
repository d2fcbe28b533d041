namespace Pacemaker.Continuation;

/// <summary>
/// The curve on which one variable of an equilibrium has a given value: on a bound, or so far out that the equilibrium is about to
/// escape to infinity. It is no bifurcation, but the number of equilibria changes across it, so it divides regions.
/// </summary>
internal sealed class BorderCurve() : CurveKind("The border on which an equilibrium is lost", longestStep: 0.04)
{
    /// <summary>The start of the curve on which a variable keeps the value that it has in <paramref name="u"/>.</summary>
    public static CurvePoint? Near(ScaledField field, double[] u, int variable, double[] direction) =>
        new LevelSystem(field, u, variable, field.Level(u, variable).Value).Correct([.. u], direction, Arc.Precision);

    private sealed class LevelSystem(ScaledField field, double[] u, int variable, double level) : EquilibriumSystem(field, u)
    {
        public override DefiningSystem Rechart(double[][] vectors) => new LevelSystem(Field, vectors[0], variable, level);

        protected override (double Value, double[] Gradient) Condition(double[] point)
        {
            (double value, double[] gradient) = Field.Level(point, variable);
            return (value - level, gradient);
        }
    }
}
