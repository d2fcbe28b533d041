using System.Numerics;

namespace Pacemaker.Diagramming;

/// <summary>What crossing one kind of curve does to the counts of solutions. A symmetry may do it to several copies at once.</summary>
/// <param name="Critical">How many eigenvalues or multipliers are neutral on the curve.</param>
/// <param name="Equilibria">How many equilibria it creates. Null for any number.</param>
/// <param name="Cycles">How many cycles it creates. Null for any number.</param>
/// <param name="OnAttractor">Where all other directions attract: whether the stable equilibria and cycles can change by so many.</param>
internal sealed record CurveEffect(int Critical, int? Equilibria, int? Cycles, Func<int, int, bool> OnAttractor)
{
    private static readonly Dictionary<(Bifurcation Kind, bool IsOfOrbits), CurveEffect> Table = new()
    {
        [(Bifurcation.SN, false)] = new(1, 2, 0, (rests, cycles) => rests != 0 && cycles == 0),
        [(Bifurcation.SNIC, false)] = new(1, 2, 1, (rests, cycles) => rests * cycles < 0),
        [(Bifurcation.HB, false)] = new(2, 0, 1, (rests, cycles) => rests != 0 && rests * cycles <= 0),
        [(Bifurcation.BP, false)] = new(1, null, 0, (_, cycles) => cycles == 0),
        [(Bifurcation.HC, true)] = new(0, 0, 1, (rests, _) => rests == 0),
        [(Bifurcation.SNC, true)] = new(1, 0, 2, (rests, cycles) => rests == 0 && cycles != 0),
        [(Bifurcation.PD, true)] = new(1, 0, 1, (rests, _) => rests == 0),
        [(Bifurcation.NS, true)] = new(2, 0, 0, (rests, cycles) => rests == 0 && cycles != 0),
        [(Bifurcation.BP, true)] = new(1, 0, null, (rests, _) => rests == 0),
    };

    /// <summary>Whether a bifurcation involves a stable solution, and so shows in simulations.</summary>
    public static bool Attracts(Bifurcation kind, CurvePoint solution)
    {
        if (solution.System is ConnectionSystem orbit)
        {
            return orbit.UnstableAtStart == 1 && orbit.Leading(solution.U).Sigma < 0;
        }
        IEnumerable<Complex> byNearness = solution.Spectrum.OrderBy(value => Math.Abs(value.Real));
        return byNearness.Skip(Of(kind, solution).Critical).All(value => value.Real < 0);
    }

    /// <summary>Whether the counts on the two sides of a curve differ as they should, in number and in stability.</summary>
    /// <param name="curve">The curve. Where curves coincide, an attractor other than its own solution may bifurcate on it.</param>
    /// <param name="solution">The curve's solution between the two.</param>
    /// <param name="left">One count.</param>
    /// <param name="right">The other.</param>
    public static bool Explains(BifurcationCurve curve, CurvePoint solution, Census left, Census right)
    {
        Bifurcation kind = curve.Kind;
        // The new cycles of a linear model, or those round a centre, all lie on the curve itself.
        bool isUpright = (kind == Bifurcation.PD && new GeneralisedDoubling().Test(solution) == 0)
            || (kind == Bifurcation.HB && curve.Describe(solution).Criticality == Criticality.Degenerate);
        CurveEffect effect = isUpright ? Of(kind, solution) with { Cycles = 0 } : Of(kind, solution);
        int stableRests = left.StableEquilibria - right.StableEquilibria, stableCycles = left.StableCycles - right.StableCycles;
        bool isUnknown = left.CyclesUnknown || right.CyclesUnknown;
        bool addsUp = Creates(effect.Equilibria, stableRests + left.UnstableEquilibria - right.UnstableEquilibria)
            && (isUnknown || curve.Locus.HidesOthers || Creates(effect.Cycles, stableCycles + left.UnstableCycles - right.UnstableCycles));
        bool attracts = Attracts(kind, solution), mayAttract = attracts || curve.Locus.BoundsAttractor;
        bool Fits(int cycles) =>
            (mayAttract && effect.OnAttractor(stableRests, cycles)) || (!attracts && (stableRests, cycles) == (0, 0));
        bool hasAttractor = isUnknown || left.Attractors + right.Attractors > 0;
        return addsUp && Array.Exists<int>(isUnknown ? [-1, 0, 1] : [stableCycles], Fits) && (hasAttractor || !attracts);
    }

    private static CurveEffect Of(Bifurcation kind, CurvePoint solution) => Table[(kind, solution.System is OrbitSystem)];

    private static bool Creates(int? number, int change) =>
        number switch { null => true, 0 => change == 0, _ => change != 0 && change % number == 0 };
}
