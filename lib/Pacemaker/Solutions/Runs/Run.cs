namespace Pacemaker.Solutions;

/// <summary>What a run is seen to do.</summary>
internal enum Fate
{
    /// <summary>Nothing can be said yet.</summary>
    Moving,

    /// <summary>The state as a whole nearly repeats, but it may still be drifting.</summary>
    Repeating,

    /// <summary>Each variable repeats.</summary>
    Periodic,

    Rest,

    /// <summary>It keeps to one region and does not repeat, as on a torus, in chaos or round a loop of saddles.</summary>
    Irregular,

    /// <summary>It grows without bound, or comes to where the equations fail.</summary>
    Escaped,

    /// <summary>It has gone on for many of the model's slowest times, and is still changing.</summary>
    Undecided,
}

/// <summary>A plain simulation at one value of the free parameter, and the monitor that says what it comes to.</summary>
internal sealed class Run
{
    /// <summary>A run this near an attracting equilibrium, for each variable's size, will stay there.</summary>
    private const double Captured = 1e-3;

    /// <summary>How closely the state must repeat, as a fraction of a turn, for a cycle to be worth looking for.</summary>
    private const double Nearly = 1e-3;

    /// <summary>The model's slowest time must pass so often, and the run return so often, before it is irregular or undecided.</summary>
    private const int IrregularTimes = 16, IrregularReturns = 200, UndecidedTimes = 60, UndecidedReturns = 1500;

    /// <summary>The costlier tests are made at intervals that grow by this factor, so that they take a bounded share of the work.</summary>
    private const double Backoff = 1.4;

    /// <summary>Each time that a run is found periodic and goes on, it must repeat to the next of these fractions of its swings.</summary>
    private static readonly double[] Closeness = [2e-3, 1e-4, 1e-5];

    /// <summary>Most runs only have to reach an attractor that is known. One that must settle further goes on more closely.</summary>
    private static readonly SimulationOptions Rough = new() { Tolerance = 1e-5 }, Close = new() { Tolerance = 1e-6 };

    private readonly ScaledField scaled;
    private readonly Model model;
    private readonly List<Equilibrium> attractors;
    private readonly Swings swings;
    private readonly double reach;

    /// <summary>The time and the unwrapped scaled state at each review.</summary>
    private readonly List<(double Time, double[] State)> reviews = [];

    private Flow flow;
    private bool isRough;
    private bool isOnLoop;
    private double[] state;
    private double[] previous;
    private Box? extent;
    private Box? wholeLoop;
    private double[]? spikeTimes;
    private int steps;
    private int stepsFar;
    private double nextReview = 16;
    private double nextRepeat;

    /// <summary>The time of the last review at which it did not nearly repeat.</summary>
    private double lastUnsteady;

    /// <param name="field">The equations.</param>
    /// <param name="start">The scaled state, then the parameter's fraction.</param>
    /// <param name="equilibria">Those known there. A run ends sooner at one of them.</param>
    /// <param name="forwards">Backwards, a run leads to what repels.</param>
    /// <param name="clock">A variable whose peaks are the section.</param>
    public Run(ScaledField field, double[] start, IEnumerable<Equilibrium> equilibria, bool forwards = true, int? clock = null)
    {
        // Backwards in time a cell's gates run away within a few steps, and then only crawl on.
        const double ReachForwards = 1000, ReachBackwards = 20;
        (scaled, model, Parameter, IsForwards) = (field, field.ModelAt(start), start[^1], forwards);
        (state, previous, isRough) = (start[..^1], start[..^1], !field.HasAngles);
        flow = new Flow(model, field.Unscaled(start), isRough ? Rough : Close);
        attractors = [.. equilibria.Where(Attracts)];
        (Returns, swings) = (new Returns(field, clock), new Swings(field, Parameter));
        reach = (forwards ? ReachForwards : ReachBackwards) * (1 + Vectors.Norm(state));
        reviews.Add((0, [.. state]));
    }

    public double Parameter { get; }

    public bool IsForwards { get; }

    /// <summary>Whether it began at the model's own initial state, as a user's simulation does.</summary>
    public bool IsFromInitialState { get; init; }

    public Returns Returns { get; }

    public Fate Fate { get; private set; }

    /// <summary>Whether going on would tell no more.</summary>
    public bool IsOver => Fate > Fate.Periodic || TimesPeriodic == Closeness.Length;

    /// <summary>Whether it came neither to rest nor to a cycle that was solved for, and did not escape.</summary>
    public bool IsMotion => Cycle is null && Fate is not (Fate.Rest or Fate.Escaped);

    /// <summary>Whether it is a motion that is periodic or irregular for good.</summary>
    public bool IsLasting => Cycle is null && Fate is Fate.Periodic or Fate.Irregular;

    /// <summary>How often it has been found periodic, each time more closely.</summary>
    public int TimesPeriodic { get; private set; }

    /// <summary>The period with which it repeats, or last nearly did.</summary>
    public double? Period { get; private set; }

    /// <summary>The equilibrium at which it rests, if Newton's method finds one there.</summary>
    public Equilibrium? Rest { get; private set; }

    /// <summary>The cycle that it leads to, once a search has found that.</summary>
    public Cycle? Cycle { get; set; }

    /// <summary>How each variable has changed in the period up to the latest return.</summary>
    public double[] Drift => Returns.Latest.Plus(-1, Returns.State(Returns.Before(Period!.Value)));

    public double Elapsed => Math.Abs(flow.Time);

    /// <summary>The latest scaled state, then the parameter's fraction. After an underflow, only the start leads to the motion.</summary>
    public double[] End => [.. scaled.Wrap([.. isOnLoop ? reviews[0].State : state]), Parameter];

    /// <summary>Where it goes: in its last period, or else after its first third.</summary>
    public Box Extent =>
        wholeLoop ?? (extent ??= ExtentIn(Elapsed, Fate is Fate.Periodic or Fate.Repeating ? Period!.Value : Elapsed - Settled));

    public Behaviour Behaviour => Fate switch
    {
        Fate.Periodic => HasBursts ? Behaviour.Bursting : Behaviour.Periodic,
        Fate.Irregular => Behaviour.Irregular,
        _ => Behaviour.Undecided,
    };

    /// <summary>The spikes in a period, if it has one.</summary>
    public int? SpikeCount => Fate == Fate.Periodic ? Spikes.InPeriod(SpikeTimes(), Elapsed, Period!.Value) : null;

    public int SpikesInBurst => Behaviour == Behaviour.Bursting ? Spikes.InBurst(SpikeTimes(), Elapsed, Period!.Value) : 0;

    public bool HasBursts => Fate is not (Fate.Rest or Fate.Escaped) && Spikes.AreInBursts(SpikeTimes());

    /// <summary>The run that this one revives.</summary>
    private Run? Original { get; init; }

    /// <summary>The time from which it shows its behaviour: two periods, so that one holds each spike whole.</summary>
    private double Settled => Fate == Fate.Periodic ? Elapsed - 2 * Period!.Value : isOnLoop ? 0 : Elapsed / 3;

    /// <summary>Goes on to the next verdict or review. The field gives the work space and the budget.</summary>
    public Fate Advance(ScaledField field)
    {
        const int RoughReturns = 24;
        if (isRough && (TimesPeriodic > 0 || Returns.Count > RoughReturns))
        {
            (flow, isRough) = (new Flow(model, flow.State, Close, flow.Time), false);
        }
        (extent, spikeTimes) = (null, null);
        double limit = IsForwards ? ScaledField.Forever : -ScaledField.Forever;
        Fate? verdict = null;
        while (verdict is null)
        {
            verdict = field.Step(flow, field.Horizon(flow, limit)) ? AfterStep() : Fate.Escaped;
            verdict ??= ++steps >= nextReview || flow.Time == limit || field.Budget.IsSpent ? Review(field, flow.Time == limit) : null;
        }
        (extent, spikeTimes) = (null, null);
        return Fate = verdict.Value;
    }

    /// <summary>Whether it has drifted steadily for most of so many periods. Bursts and chaos repeat only for a while.</summary>
    public bool HasDrifted(int periods) =>
        Fate == Fate.Repeating && Returns.Count > periods && Elapsed > periods * Period && lastUnsteady < Elapsed / 2 && !HasBursts;

    /// <summary>Whether it covers about the same ground as something else, as one attractor does at neighbouring values.</summary>
    public bool IsLike(Box other)
    {
        const double Alike = 0.25;
        return (Fate == Fate.Repeating ? Extent.DistanceInSwings(other) : Extent.Distance(other)) < Alike * other.Diameter;
    }

    /// <summary>Where it went in the span of time up to a moment.</summary>
    public Box ExtentIn(double until, double span)
    {
        double[] earlier = reviews[reviews.FindLastIndex(review => review.Time <= Math.Max(until - span, 0))].State;
        return swings.Extent(until - span, until, advance: state.Plus(-1, earlier));
    }

    /// <summary>A scaled variable's mean rate after the first third. For an angle that is its mean frequency.</summary>
    public double MeanRate(int variable)
    {
        (double time, double[] earlier) = reviews.FindLast(review => review.Time <= Elapsed / 3);
        double rate = (state[variable] - earlier[variable]) / (Elapsed - time);
        return Fate == Fate.Periodic ? scaled.WholeTurns(variable, rate * Period!.Value) / Period.Value : rate;
    }

    /// <summary>Its latest scaled state or, under a forcing, the next one at the phase with which the model starts.</summary>
    public double[] Restart()
    {
        if (!model.IsForced)
        {
            return End;
        }
        double ahead = (model.InitialState[model.Dimension - 1] - flow.State[^1]) / Math.Tau;
        var onward = new Flow(model, flow.State, Close);
        double wait = (ahead - Math.Floor(ahead)) * Math.Tau / model.ForcingFrequency;
        for (bool goesOn = true; goesOn && onward.Time < wait;)
        {
            goesOn = onward.Step(wait);
        }
        return scaled.Wrap(scaled.Scaled(onward.State));
    }

    /// <summary>
    /// Its latest return, without the rare species that halve or double in a period. As logarithms, those would never repeat.
    /// </summary>
    public double[] Guess()
    {
        const double Absent = 1e-5;
        double[] drift = Drift;
        bool HalvesOrDoubles(double level, int i) => Math.Abs(drift[i]) > Math.Min(level, level - drift[i]);
        return [.. Returns.Latest.Select((level, i) => level > 0 && Extent.High[i] < Absent && HalvesOrDoubles(level, i) ? 0 : level)];
    }

    /// <summary>
    /// A run from where an underflow ended this one, with the lost variables back. One deep dip may do that, but only a loop of saddles
    /// does so again. The first run then stands, with the ground of both, since each may end within one turn. Otherwise this run.
    /// </summary>
    public Run Revived(ScaledField field)
    {
        const double Few = 1e-6;
        if (!isOnLoop || wholeLoop is not null)
        {
            return this;
        }
        if (Original is { } first)
        {
            first.wholeLoop = Box.Around([first.Extent.Low, first.Extent.High, Extent.Low, Extent.High]);
            return first;
        }
        double[] start = [.. state.Select((x, i) => x == 0 ? Math.CopySign(Few, reviews[0].State[i]) : x), Parameter];
        return new Run(field, start, attractors, IsForwards) { IsFromInitialState = IsFromInitialState, Original = this };
    }

    /// <summary>A variable's scaled peaks, once the run has settled.</summary>
    public IEnumerable<double> Peaks(int variable) =>
        Spikes.Peaks(swings.Course(variable, Settled), Spikes.LeastProminence).Select(peak => peak.Value);

    /// <summary>
    /// The longest time in which a variable relaxes, by the Jacobian at the last few reviews. One that its own value does not restrain
    /// is taken to need ten of the times in which the others move it.
    /// </summary>
    public double SlowestTime(ScaledField field)
    {
        const int Samples = 4;
        const double ByOthers = 0.1;
        int n = field.Dimension;
        double[] rates = new double[n];
        foreach ((_, double[] at) in reviews.TakeLast(Samples))
        {
            field.Evaluate([.. at, Parameter]);
            for (int i = 0; i < n; i++)
            {
                double byAll = field.Dependencies[i].Where(j => j < n).Sum(j => Math.Abs(field.Slope(i, j)));
                rates[i] = Math.Max(rates[i], Math.Max(Math.Abs(field.Slope(i, i)), ByOthers * byAll));
            }
        }
        return 1 / rates.Where(rate => rate > 0).DefaultIfEmpty(double.PositiveInfinity).Min();
    }

    private bool Attracts(Equilibrium equilibrium) => equilibrium.UnstableDirections == (IsForwards ? 0 : scaled.Dimension);

    /// <summary>An angle has no spikes.</summary>
    private List<Reading> Course(int variable) =>
        scaled.Turn(variable) > 0 ? [new Reading(0, 0)] : swings.Course(variable, Settled);

    private double[] SpikeTimes() => spikeTimes ??= Spikes.Times([.. Enumerable.Range(0, scaled.AllVariables).Select(Course)]);

    private Fate? AfterStep()
    {
        (previous, state) = (state, previous);
        flow.State.CopyTo(state, 0);
        scaled.Scale(state);
        // A population may level off, or a cycle turn back, far beyond its typical size. But then it takes few steps to.
        const int MostStepsFar = 300;
        double distance = scaled.Distance(state, reviews[0].State);
        stepsFar = distance < reach ? 0 : stepsFar + 1;
        if (stepsFar > MostStepsFar || !(distance < RootFinder.Farthest) || (stepsFar > 0 && !IsForwards && IsUnphysical()))
        {
            return Fate.Escaped;
        }
        foreach (Equilibrium attractor in attractors)
        {
            if (scaled.Gap(state, attractor.Point) < Captured)
            {
                Rest = attractor;
                return Fate.Rest;
            }
        }
        swings.Note(flow.Stepper);
        return Returns.Passes(flow, scaled.Distance(state, previous)) ? AtReturn() : null;
    }

    /// <summary>The physical states let nothing out, so a run backwards that has left them never comes back.</summary>
    private bool IsUnphysical() => flow.State.Zip(scaled.Physical.Value).Any(x => x.First < x.Second.Low || x.First > x.Second.High);

    private Fate? AtReturn()
    {
        if (Returns.IsAtPole)
        {
            return Fate.Escaped;
        }
        if (attractors.Find(Returns.IsSpirallingInto) is { } focus)
        {
            Rest = focus;
            return Fate.Rest;
        }
        if (scaled.Dimension == 2 && Returns.IsLeaving)
        {
            return null;
        }
        if (Returns.Period(Closeness[TimesPeriodic], repeats: 2, swings) is { } period)
        {
            (Period, TimesPeriodic) = (period, TimesPeriodic + 1);
            return Fate.Periodic;
        }
        return Returns.Count >= nextRepeat && IsRepeating() ? Fate.Repeating : null;
    }

    private bool IsRepeating()
    {
        if (Returns.NearPeriod(Nearly) is not { } period)
        {
            return false;
        }
        (Period, nextRepeat) = (period, Backoff * Returns.Count);
        return true;
    }

    private Fate Review(ScaledField field, bool isAtEndOfTime)
    {
        // A run that has hardly moved for so many steps or returns only chatters at a switch, or round a rest that repels elsewhere.
        const int Chatter = 20_000;
        const double Still = 1e-2, Held = 1e-4;
        double moved = Math.Max(scaled.Gap(state, reviews[^1].State), ExtentIn(Elapsed, Elapsed - reviews[^1].Time).Diameter);
        reviews.Add((Elapsed, [.. state]));
        nextReview = Backoff * steps;
        bool isHeld = isAtEndOfTime || (moved < Held && (steps > Chatter || Returns.Count >= IrregularReturns));
        if (isHeld || moved < Still)
        {
            Equilibrium? near = new RootFinder(field).Converge(End) is ({ } root, bool isSimple) ? new(field, root, !isSimple) : null;
            if (isHeld)
            {
                near = near is not null && scaled.Gap(state, near.Point) < Still ? near : null;
                // Round a loop of saddles that attracts, a variable dips ever lower, and only its underflow ends the motion.
                isOnLoop = near is { IsHyperbolic: true, IsStable: false } && state.Contains(0) && !reviews[0].State.Contains(0);
                Rest = isOnLoop ? null : near;
                return isOnLoop ? Fate.Irregular : Fate.Rest;
            }
            bool IsKnown(Equilibrium rest) => attractors.Exists(known => scaled.Gap(known.Point, rest.Point) < Captured);
            if (near is { IsHyperbolic: true } && Attracts(near) && !IsKnown(near))
            {
                attractors.Add(near);
                return Fate.Moving;
            }
        }
        Fate fate = Returns.Count < IrregularReturns ? Fate.Moving : InTheLongRun(Elapsed / SlowestTime(field));
        bool repeats = fate == Fate.Moving && Period is { } period && Elapsed - Returns.Time(^1) < period && IsRepeating();
        lastUnsteady = repeats ? lastUnsteady : Elapsed;
        return repeats ? Fate.Repeating : fate;
    }

    private Fate InTheLongRun(double slowestTimes)
    {
        // Where a burst magnifies the integration's error, a run repeats only this closely, but does so throughout.
        const double Blurred = 1e-2;
        const int Often = 6;
        bool mayBeIrregular = scaled.Dimension > 2 || scaled.Periods is [> 0, > 0];
        bool IsInvaded() => Returns.NearPeriod(Nearly) is { } turn && Returns.IsInvaded(turn);
        if (mayBeIrregular && slowestTimes > IrregularTimes && Returns.IsStationary() && !IsInvaded())
        {
            double? period = Spikes.AreInBursts(SpikeTimes()) ? Returns.Period(Blurred, Often, swings) : null;
            Period = period is null ? null : Returns.Period(Blurred, Math.Max(Often, (int)(Elapsed / 2 / period)), swings);
            TimesPeriodic = Closeness.Length;
            return Period is null ? Fate.Irregular : Fate.Periodic;
        }
        // In the plane a run only spirals steadily, so going on would show nothing new.
        bool isLong = slowestTimes > UndecidedTimes && (!mayBeIrregular || Returns.Count > UndecidedReturns);
        return isLong ? Fate.Undecided : Fate.Moving;
    }
}
