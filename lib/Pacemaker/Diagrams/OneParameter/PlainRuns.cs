namespace Pacemaker.Diagramming;

/// <summary>Chooses where in a range the model is run, and from what. Every outcome goes to the <see cref="Ledger"/>.</summary>
internal sealed class PlainRuns(ScaledField field, CycleTracer cycles, Ledger ledger)
{
    /// <summary>The first runs lie this many to the range. The offset keeps them off values that symmetry may make special.</summary>
    private const int Places = 12;
    private const double Offset = 0.47;

    /// <summary>The shares of the work that is left for the first runs, and for each round of the others.</summary>
    private const double FirstShare = 0.1, RoundShare = 0.3;

    /// <summary>The runs from the initial state, by rising parameter, which wait until there are cycles to compare them with.</summary>
    private Run[] first = [];

    /// <summary>Where one of the first runs beside a fraction bursts. The cycles there are endless. Null if none bursts.</summary>
    public Func<double, bool>? BurstsAt { get; private set; }

    /// <summary>The plane needs fewer, since its runs go backwards too.</summary>
    private int FarStarts { get; } = field.Dimension > 2 && cycles.AreWanted ? 2 : 1;

    /// <summary>Runs from the initial state across the range and at the model's own value, each until it first repeats.</summary>
    public void Begin()
    {
        double own = field.Ranges[0].FractionAt(field.Model[field.Ranges[0].Name]);
        IEnumerable<double> even = Enumerable.Range(0, Places).Select(k => (k + Offset) / Places);
        IEnumerable<double> values = even.Concat([Driver.Inset, 1 - Driver.Inset]).Concat(IsInside(own) ? [own] : []).Order();
        var places = values.Select(parameter => (Parameter: parameter, cycles.Present(parameter).Equilibria));
        first = field.Budget.Divide(FirstShare, places, (place, budget) => Begun(field.Copy(budget), place.Parameter, place.Equilibria));
        bool mayBurst = field.Dimension > 2 && !field.Model.IsForced;
        double[] bursting = [.. first.Where(run => mayBurst && run.HasBursts).Select(run => run.Parameter)];
        BurstsAt = bursting.Length == 0 ? null : parameter => Array.Exists(bursting, place => Math.Abs(place - parameter) < 1.0 / Places);
    }

    /// <summary>Runs from each seed, which is a scaled state and the parameter's fraction.</summary>
    public void FromSeeds(double[][] seeds) => Array.ForEach(seeds, seed => ledger.Enter(cycles.SearchAt(seed[^1]).From(seed[..^1])));

    /// <summary>Runs from every start: where the first runs are, between bifurcations that have none, and beside closed branches.</summary>
    public void AcrossRange(IReadOnlyList<SpecialPoint> points)
    {
        const int MostRounds = 3;
        List<double> runPlaces = [];
        double[] next = [.. first.Select(run => run.Parameter)];
        // What one round finds brings new bifurcations.
        for (int round = 0; round < MostRounds && next.Length > 0; round++)
        {
            runPlaces.AddRange(next);
            FromEveryStart(next);
            next = [.. Between(points, runPlaces)];
        }
        // Closed branches come in families, as subharmonics do, each narrower than the last and overlapping it.
        const double Beside = 0.1;
        for (int k = 0; k < cycles.Curves.Count; k++)
        {
            if (cycles.Curves[k] is { End.Kind: EndKind.ClosedLoop, Arcs: var arcs })
            {
                (double low, double high) = (arcs.Min(arc => arc.End.Parameter), arcs.Max(arc => arc.End.Parameter));
                double[] around = [-Beside, 0.1 * Beside, 1 + Beside];
                FromEveryStart(around.Select(at => double.Lerp(low, high, at)).Where(at => IsInside(at)));
            }
        }
    }

    /// <summary>Runs from every start at these fractions of the range.</summary>
    public void FromEveryStart(IEnumerable<double> parameters)
    {
        // Every branch that is not closed, and starts on none that is known, reaches an end of the range.
        const int MoreAtEnds = 4;
        Func<ScaledField, CycleSearch> Search(double parameter)
        {
            Func<ScaledField, CycleSearch> search = cycles.Prepare(parameter);
            Run? begun = Array.Find(first, run => run.Parameter == parameter);
            return copy => search(copy).FromEveryStart(FarStarts * (IsInside(parameter) || begun is null ? 1 : MoreAtEnds), begun);
        }
        Round(parameters.Select(Search));
    }

    /// <summary>Runs from far starts alone, at one fraction of the range.</summary>
    public void FromAfar(double parameter)
    {
        Func<ScaledField, CycleSearch> search = cycles.Prepare(parameter);
        Round([copy => search(copy).FromFarStarts(FarStarts)], RoundShare / Places);
    }

    /// <summary>Runs from just beyond each end of a stable solution at which no other takes over, to see where the model goes.</summary>
    public void FromEnds(IEnumerable<SolutionCurve> curves)
    {
        const double Nudge = 1e-3;
        var ends = (from curve in curves
                    from segment in curve.Segments()
                    where segment.IsStable
                    from end in new[] { (Mark: segment.From, At: segment.Arcs[0].Start), (Mark: segment.To, At: segment.Arcs[^1].End) }
                    select (Curve: curve, end.Mark, end.At, Side: Math.Sign(end.At.Parameter - segment.Middle.Parameter))).ToArray();
        double[][] starts =
        [
            .. from end in ends
               where end.Mark.Kind is EndKind.SpecialPoint or EndKind.Stalled or EndKind.HeteroclinicLoop
               where end.Mark.Point is null || !ends.Any(other => other.Mark.Point == end.Mark.Point && other.Side != end.Side)
               let parameter = (end.Mark.Point?.Source ?? end.At).Parameter + end.Side * StretchTracer.Resolution
               where IsInside(parameter) && end.At.IsPhysical
               let state = end.At.System is OrbitSystem ? OrbitShape.StateAt(end.At, 0) : end.At.U[..^1]
               let nudged = state.Zip(Vectors.Generic(state.Length), (x, way) => x + Nudge * Math.Abs(way))
               // The folds of a snaking branch crowd at one place, where one run serves them all.
               group (double[])[.. nudged, parameter] by (end.Curve, Math.Round(parameter / StretchTracer.Resolution)) into crowd
               select crowd.First(),
        ];
        Func<ScaledField, CycleSearch> Beyond(double[] start)
        {
            Func<ScaledField, CycleSearch> search = cycles.Prepare(start[^1]);
            return copy => search(copy).Forwards(start[..^1]);
        }
        Round(starts.Select(Beyond));
    }

    private static bool IsInside(double parameter, double low = 0, double high = 1) =>
        parameter > low + 2 * Driver.Inset && parameter < high - 2 * Driver.Inset;

    /// <summary>A value in each interval between bifurcations that has none. A narrow one is left to the runs from the ends.</summary>
    private static IEnumerable<double> Between(IEnumerable<SpecialPoint> points, List<double> runPlaces)
    {
        const double Narrowest = 0.02;
        double[] cuts = [0, .. points.Select(point => point.Source.Parameter).Order(), 1];
        return cuts.Zip(cuts.Skip(1), (low, high) => (Low: low, High: high))
            .Where(gap => gap.High - gap.Low > Narrowest && !runPlaces.Exists(parameter => IsInside(parameter, gap.Low, gap.High)))
            .Select(gap => double.Lerp(gap.Low, gap.High, Offset));
    }

    /// <summary>A slow variable may still end the spikes of a run that seems to repeat, so it gets the time to.</summary>
    private static Run Begun(ScaledField copy, double parameter, Equilibrium[] equilibria)
    {
        const double SlowestTimes = 2;
        var run = new Run(copy, [.. copy.Scaled(copy.Model.InitialState.Span), parameter], equilibria) { IsFromInitialState = true };
        bool IsEarly() => run.Fate == Fate.Repeating && run.Elapsed < SlowestTimes * run.SlowestTime(copy);
        while ((run.Fate == Fate.Moving || IsEarly()) && !copy.Budget.IsSpent)
        {
            run.Advance(copy);
        }
        return run;
    }

    private void Round(IEnumerable<Func<ScaledField, CycleSearch>> searches, double share = RoundShare) =>
        ledger.Enter(field.Budget.Divide(share, searches, (search, budget) => search(field.Copy(budget))));
}
