namespace Pacemaker;

/// <summary>The kinds of bifurcation, by the papers' abbreviations.</summary>
public enum Bifurcation
{
    /// <summary>Saddle-node (fold) of equilibria.</summary>
    SN,

    /// <summary>Saddle-node on an invariant circle.</summary>
    SNIC,

    /// <summary>Hopf bifurcation.</summary>
    HB,

    /// <summary>Branch point, where two branches cross.</summary>
    BP,

    /// <summary>Saddle-node (fold) of cycles.</summary>
    SNC,

    /// <summary>Period doubling.</summary>
    PD,

    /// <summary>Neimark-Sacker (torus) bifurcation.</summary>
    NS,

    /// <summary>Orbit homoclinic to a saddle.</summary>
    HC,

    /// <summary>Cusp.</summary>
    CP,

    /// <summary>Bogdanov-Takens point.</summary>
    BT,

    /// <summary>Generalised Hopf (Bautin) point.</summary>
    GH,

    /// <summary>Resonant homoclinic orbit: the saddle is neutral.</summary>
    RHom,

    /// <summary>Non-central saddle-node homoclinic orbit.</summary>
    NSH,

    /// <summary>Zero-Hopf (fold-Hopf) point.</summary>
    ZH,

    /// <summary>Double Hopf point.</summary>
    HH,

    /// <summary>Cusp of cycles.</summary>
    CPC,

    /// <summary>Generalised period doubling, where the doubled cycles change from stable to unstable.</summary>
    GPD,

    /// <summary>Chenciner point, where the tori change from stable to unstable.</summary>
    CH,

    /// <summary>Resonance 1:1: a double multiplier 1.</summary>
    R1,

    /// <summary>Resonance 1:2: a double multiplier -1.</summary>
    R2,

    /// <summary>Resonance 1:3.</summary>
    R3,

    /// <summary>Resonance 1:4.</summary>
    R4,
}

/// <summary>The kind of cycle that a Hopf point gives birth to.</summary>
public enum Criticality
{
    /// <summary>The first Lyapunov coefficient is negative: the cycle attracts within the centre manifold.</summary>
    Supercritical,

    /// <summary>The first Lyapunov coefficient is positive: the cycle repels.</summary>
    Subcritical,

    /// <summary>The first Lyapunov coefficient vanishes.</summary>
    Degenerate,
}

/// <summary>How far a special point was checked.</summary>
public enum PointStatus
{
    /// <summary>It was solved for, but no second test could be made.</summary>
    Located,

    /// <summary>It also passed a test other than the one that found it.</summary>
    Confirmed,
}

/// <summary>A bifurcation, refined on its own defining equations.</summary>
public sealed class SpecialPoint
{
    /// <summary>Two solutions this close, in scaled variables, are one special point.</summary>
    internal const double Accuracy = 1e-5;

    /// <summary>A point this little outside a range, as a fraction of it, lies on its end.</summary>
    internal const double OnEdge = 1e-9;

    internal SpecialPoint(Bifurcation kind, CurvePoint source, double residual, params (string Name, double Value)[] coefficients)
    {
        Kind = kind;
        Source = source;
        Name = kind.ToString();
        Residual = Math.Max(Math.Abs(residual), source.LastCorrection);
        Coefficients = new NamedValues([.. coefficients.Select(pair => pair.Name)], [.. coefficients.Select(pair => pair.Value)]);
        Equilibrium = source.System is EquilibriumSystem ? LocalPoints.Degenerate(source) : null;
        Cycle = source.System is CycleSystem ? new Cycle(source) : null;
    }

    /// <summary>What kind of bifurcation it is.</summary>
    public Bifurcation Kind { get; internal set; }

    /// <summary>
    /// Its label, such as HB, or HB2 and R1.2 where a diagram has several.
    /// They are numbered from left to right, or with two parameters from the top down.
    /// </summary>
    public string Name { get; private set; }

    /// <summary>Whether a second test ran on it. A point that failed one gets no label.</summary>
    public PointStatus Status { get; private set; }

    /// <summary>The values of the varied parameters.</summary>
    public NamedValues Parameters => Source.Parameters;

    /// <summary>The model at this point.</summary>
    public Model Model => Source.Field.ModelAt(Source.U).AsWritten();

    /// <summary>The equilibrium's state, or one state on the cycle.</summary>
    public NamedValues State => Equilibrium?.State ?? Cycle!.At(0);

    /// <summary>The equilibrium that bifurcates, or the saddle of a homoclinic orbit. Null for a bifurcation of cycles.</summary>
    public Equilibrium? Equilibrium { get; internal init; }

    /// <summary>The cycle that bifurcates, or null.</summary>
    public Cycle? Cycle { get; }

    /// <summary>For a Hopf point, which way it goes.</summary>
    public Criticality? Criticality { get; internal init; }

    /// <summary>
    /// Normal-form coefficients, for unit eigenvectors in the model's own units. HB: <c>omega</c> and the first Lyapunov coefficient
    /// <c>l1</c>. GH: <c>omega</c>, <c>l2</c>. SN and SNIC: <c>a</c>. CP: <c>c</c>. BT: <c>a</c>, <c>b</c>. HC, RHom and NSH:
    /// the saddle quantity <c>sigma</c>. The manual's page on two parameters lists those of the other points.
    /// </summary>
    public NamedValues Coefficients { get; }

    /// <summary>The larger of the last Newton correction and the test function, in scaled variables.</summary>
    public double Residual { get; }

    /// <summary>For HC, RHom and NSH, the homoclinic orbit, from beside its saddle back to beside it. Otherwise null.</summary>
    public HomoclinicOrbit? Orbit => Source.System is ConnectionSystem ? field ??= new HomoclinicOrbit(Source) : null;

    internal CurvePoint Source { get; }

    /// <summary>For a branch point of equilibria that is not degenerate, the direction of the branch that crosses.</summary>
    internal double[]? OtherBranch { get; init; }

    internal bool IsInRange => !Source.Place.ContainsAnyExceptInRange(-OnEdge, 1 + OnEdge);

    /// <summary>For a fold, that a branch of cycles may end on it.</summary>
    internal bool MayBeOnCircle { get; init; }

    /// <summary>The value here of any parameter.</summary>
    public double this[string parameter] => Source.Field.ModelAt(Source.U)[parameter];

    /// <inheritdoc/>
    public override string ToString()
    {
        string way = Criticality is { } criticality ? $" ({criticality.ToString().ToLowerInvariant()})" : "";
        string period = Cycle?.ForcingCycles is { } cycles ? $" (period {cycles})" : "";
        return $"{Name} at {Parameters}{way}{period}";
    }

    /// <summary>Whether a fraction of a range lies in it, or on one of its ends.</summary>
    internal static bool InRange(double fraction) => fraction is >= -OnEdge and <= 1 + OnEdge;

    /// <summary>Notes that a second test has passed, if it has.</summary>
    internal SpecialPoint Confirmed(bool hasPassed = true)
    {
        Status = hasPassed ? PointStatus.Confirmed : Status;
        return this;
    }

    /// <summary>Whether another solution is this one, to the accuracy with which special points are located.</summary>
    internal bool IsAt(CurvePoint other) =>
        Source.Signature.Length == other.Signature.Length && Vectors.Gap(Source.Signature, other.Signature) < Accuracy;

    /// <summary>Whether another point is this one, found again on this or another curve.</summary>
    internal bool Repeats(SpecialPoint other)
    {
        if (Kind != other.Kind || Vectors.Distance(Source.Place, other.Source.Place) > Accuracy)
        {
            return false;
        }
        if (Equilibrium is not { } own || other.Equilibrium is not { } others)
        {
            return Equilibrium == other.Equilibrium && IsAt(other.Source);
        }
        // Two pairs of eigenvalues can cross at nearly one place.
        const double SameFrequency = 1e-3;
        bool isOtherPair = Kind == Bifurcation.HB && Math.Abs(Coefficients["omega"] / other.Coefficients["omega"] - 1) > SameFrequency;
        return !isOtherPair && Source.Field.Gap(own.Point, others.Point) < Accuracy;
    }

    internal static SpecialPoint Homoclinic(Bifurcation kind, CurvePoint orbit, double residual)
    {
        var system = (ConnectionSystem)orbit.System;
        return new(kind, orbit, residual, ("sigma", system.Leading(orbit.U).Sigma))
        {
            Equilibrium = new Equilibrium(system.Field, system.EquilibriumAt(orbit.U), isDegenerate: kind == Bifurcation.NSH),
        };
    }

    /// <summary>Sorts a diagram's points and names them.</summary>
    internal static SpecialPoint[] Numbered(IEnumerable<SpecialPoint> points, bool falling = false)
    {
        SpecialPoint[] sorted = [.. points.Distinct()
            .OrderBy(point => Math.Round(point.Source.Parameter, 9) * (falling ? -1 : 1)).ThenBy(point => point.Source.Signature[0])];
        foreach (IGrouping<Bifurcation, SpecialPoint> kind in sorted.GroupBy(point => point.Kind))
        {
            foreach ((int index, SpecialPoint point) in kind.Index())
            {
                point.Name = kind.Count() == 1 ? $"{kind.Key}" : $"{kind.Key}{(kind.Key >= Bifurcation.R1 ? "." : "")}{index + 1}";
            }
        }
        return sorted;
    }

    internal static SpecialPoint Named(IReadOnlyList<SpecialPoint> points, string name) =>
        points[points.Select(point => point.Name).ToArray().Require(name, "point")];
}
