namespace Pacemaker;

/// <summary>One of the conditions for a Turing instability.</summary>
/// <param name="Statement">The inequality.</param>
/// <param name="Value">Its left-hand side.</param>
/// <param name="Holds">Whether it is met.</param>
public sealed record TuringCondition(string Statement, double Value, bool Holds);

/// <summary>Whether diffusion alone makes a stable uniform state unstable.</summary>
public sealed class TuringAnalysis
{
    internal TuringAnalysis(Dispersion dispersion)
    {
        Dispersion = dispersion;
        double uniformGrowth = dispersion.UniformGrowth;
        IsCellStable = uniformGrowth < 0;
        Conditions = dispersion.Tissue is { Reduced.Cell.Dimension: 2, MobileTotals: [] }
            ? ForTwoVariables()
            : [new("largest Re λ(0) < 0", uniformGrowth, IsCellStable),
                new("largest Re λ(k) > 0", dispersion.GrowthRate, dispersion.GrowthRate > 0)];
    }

    /// <summary>The growth rate of each wavenumber.</summary>
    public Dispersion Dispersion { get; }

    /// <summary>
    /// For two variables, the three classical conditions on the Jacobian J. For any other number, the two that define the instability.
    /// </summary>
    public IReadOnlyList<TuringCondition> Conditions { get; }

    /// <summary>Whether the state is stable in a lone cell and unstable in the tissue.</summary>
    public bool HasInstability => IsCellStable && Dispersion.GrowthRate > 0;

    internal bool IsCellStable { get; }

    /// <inheritdoc/>
    public override string ToString() =>
        HasInstability ? $"Turing instability at {Dispersion.State}: "
            + $"ripples grow at a rate of up to {Dispersion.GrowthRate.Show(4)}, {Dispersion.Where}."
        : IsCellStable ? $"No Turing instability at {Dispersion.State}: it is stable with diffusion too."
        : $"No Turing instability at {Dispersion.State}: it is not stable even without diffusion.";

    private TuringCondition[] ForTwoVariables()
    {
        (double[] j, NamedValues d) = (Dispersion.Jacobian, Dispersion.Tissue.Reduced.Diffusion);
        double trace = j[0] + j[3], determinant = j[0] * j[3] - j[1] * j[2];
        double drive = d[0] * j[3] + d[1] * j[0] - 2 * Math.Sqrt(d[0] * d[1] * Math.Max(determinant, 0));
        return
        [
            new("trace J < 0", trace, trace < 0),
            new("det J > 0", determinant, determinant > 0),
            new("D₁ J₂₂ + D₂ J₁₁ − 2 √(D₁ D₂ det J) > 0", drive, drive > 0),
        ];
    }
}

/// <summary>The stability of a tissue's uniform states.</summary>
public static class UniformStates
{
    /// <summary>
    /// The dispersion relation of an equilibrium of the cell, by default <see cref="Tissue.Rest"/>, seen by an observer who moves at
    /// <paramref name="speed"/>.
    /// </summary>
    public static Dispersion Dispersion(this Tissue tissue, NamedValues? state = null, double speed = 0)
    {
        tissue.RequireUniform("dispersion relation");
        return new Dispersion(tissue, tissue.EquilibriumAt(state ?? tissue.Rest), Require.Finite(speed, "The speed"));
    }

    /// <summary>
    /// Tests an equilibrium of the cell for a Turing instability. With none given it tests them all, and reports the lowest that has one;
    /// failing that, the lowest stable one.
    /// </summary>
    public static TuringAnalysis Turing(this Tissue tissue, NamedValues? state = null)
    {
        tissue.RequireUniform("Turing analysis");
        NamedValues[] states = state is null && tissue.Equilibria.Length > 0 ? tissue.Equilibria : [state ?? tissue.Rest];
        return states.Select(one => new TuringAnalysis(tissue.Dispersion(one)))
            .MaxBy(analysis => (analysis.HasInstability, analysis.IsCellStable))!;
    }
}
