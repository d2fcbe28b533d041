namespace Pacemaker.Solutions;

/// <summary>The returns of one run to a section, in scaled variables. The section is at the peaks of a mixture of the variables.</summary>
/// <param name="scaled">The equations.</param>
/// <param name="clock">A variable of an oscillating drive, whose peaks then serve alone.</param>
internal sealed class Returns(ScaledField scaled, int? clock)
{
    /// <summary>The fraction of a forcing cycle at which a forced run is sampled instead. No pulse is likely to begin there.</summary>
    public const double Section = 0.3671;

    /// <summary>States that differ by less than this differ only by the integration's error.</summary>
    private const double Noise = 1e-6;

    /// <summary>A shorter turn is the integration's error around a rest state.</summary>
    private const double ShortestTurn = 1e-5;

    /// <summary>
    /// A run that alternates on its way in repeats after two turns first, so a shorter period may miss by this much more.
    /// </summary>
    private const double NearlyAsClose = 7;

    private readonly List<(double Time, double[] State, double Travelled)> returns = [];
    private double travelled;
    private double travelledAtPeak;
    private double climb;

    public int Count => returns.Count;

    public double[] Latest => returns[^1].State;

    /// <summary>Whether the latest peak was a pole of the rates.</summary>
    public bool IsAtPole { get; private set; }

    /// <summary>Whether successive returns are close but move ever further apart, as they do beside a planar cycle that repels.</summary>
    public bool IsLeaving => Count < 3 || (Miss(Count - 1, 1) is > Noise and < 1e-2 and double shift && shift > Miss(Count - 2, 1));

    /// <summary>The time that had passed at a return.</summary>
    public double Time(Index index) => returns[index].Time;

    public double[] State(Index index) => returns[index].State;

    /// <summary>The return about so long before the latest. It is found by time and not by count, since noise may add a return.</summary>
    public int Before(double span)
    {
        double time = Time(^1) - span;
        int k = Count - 2;
        while (k > 0 && Time(k) - time > time - Time(k - 1))
        {
            k--;
        }
        return k;
    }

    /// <summary>Takes note of a step that has moved this far. True if it passed the section.</summary>
    public bool Passes(Flow flow, double moved)
    {
        double before = climb;
        climb = Climb(flow.State, flow.Stepper.Slope);
        travelled += moved;
        return before > 0 && climb <= 0 && AtPeak(flow.Stepper, before);
    }

    /// <summary>
    /// Whether the last turns closed in on a focus at the rate that its eigenvalue predicts, to within a third.
    /// The nonlinear terms are then too weak to hold a cycle further in.
    /// </summary>
    public bool IsSpirallingInto(Equilibrium focus)
    {
        const double SameRate = 1.0 / 3, SameTurn = 0.1;
        // In chaos, one turn in a hundred would pass by chance.
        int turnsNeeded = scaled.Dimension > 2 ? 3 : 1;
        System.Numerics.Complex slowest = focus.Eigenvalues.MinBy(value => Math.Abs(value.Real));
        bool ClosesIn(int back)
        {
            double radius = Vectors.Distance(State(^back), focus.Point);
            double shrinkage = Math.Log(Vectors.Distance(State(^(back + 1)), focus.Point) / radius);
            // A turn round the focus is at least four radii long. One round another focus may also come nearer to this one.
            bool goesRound = returns[^back].Travelled - returns[^(back + 1)].Travelled > 3.5 * radius;
            double elapsed = Time(^back) - Time(^(back + 1));
            double turns = Math.Abs(elapsed * slowest.Imaginary) / Math.Tau;
            return goesRound && Math.Abs(shrinkage / Math.Abs(slowest.Real * elapsed) - 1) < SameRate && Math.Abs(turns - 1) < SameTurn;
        }
        return Count > turnsNeeded && Enumerable.Range(1, turnsNeeded).All(ClosesIn);
    }

    /// <summary>
    /// Whether the last two returns fell in line between those of another run, where that one was drifting. They then share a fate.
    /// </summary>
    public bool Trails(Returns leader)
    {
        // A drift is a small part of the way round. A variable may lie off the line by shares of its own drift and of its own value,
        // since one that is tiny may grow again.
        const double SmallPart = 0.05, OfDrift = 0.1, OfValue = 1e-4;
        for (int k = 2; k < leader.Count && Count > 1; k++)
        {
            double drift = leader.Miss(k, 1), along = scaled.Distance(leader.State(k - 1), Latest) / drift;
            bool Fits((double From, double To, double Own) x) =>
                Math.Abs(double.Lerp(x.From, x.To, along) - x.Own) <= OfDrift * Math.Abs(x.To - x.From) + OfValue * Math.Abs(x.Own);
            bool IsInLine(double[] state, int next) => leader.State(next - 1).Zip(leader.State(next), state).All(Fits);
            bool drifts = drift < SmallPart * (leader.returns[k].Travelled - leader.returns[k - 1].Travelled);
            if (drifts && along <= 1 && IsInLine(Latest, k) && IsInLine(State(^2), k - 1))
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>
    /// The time after which the state as a whole nearly repeats, to this fraction of a turn. A slow variable may still drift.
    /// </summary>
    public double? NearPeriod(double closeness)
    {
        int longest = Math.Min(Count - 1, CycleSystem.MostTurns);
        return Shortest(longest, (lag, slack) => IsNear(lag, slack * closeness));
    }

    /// <summary>
    /// The time after which each variable has repeated so many times, to this fraction of its own swing within that time.
    /// </summary>
    public double? Period(double closeness, int repeats, Swings swings)
    {
        bool Repeats(int lag, double slack)
        {
            if (!IsNear(lag, slack * closeness))
            {
                return false;
            }
            double period = Time(^1) - Time(^(lag + 1));
            double[] allowed = swings.Extent(Time(^1) - period).Widths.Times(slack * closeness);
            // Round a loop of saddles the states repeat, but each turn takes longer. A period is less sharp than a state.
            const double Blur = 10;
            bool IsOnTime(int earlier, double span) => Math.Abs(Time(^1) - Time(earlier) - span) < Blur * slack * closeness * span;
            // By chance, several of the earlier turns may take as long as the last. They go further, though.
            const double SameSpeed = 0.05;
            double SpeedSince(Index earlier) => (returns[^1].Travelled - returns[earlier].Travelled) / (Time(^1) - Time(earlier));
            bool KeepsSpeed(int earlier) => Math.Abs(SpeedSince(earlier) / SpeedSince(^(lag + 1)) - 1) < SameSpeed;
            bool RepeatsAfter(double span) => Before(span) is var k && IsOnTime(k, span) && KeepsSpeed(k) && Matches(State(k), allowed);
            return Enumerable.Range(1, repeats).All(k => RepeatsAfter(k * period));
        }
        return Shortest((Count - 1) / repeats, Repeats) is { } shortest && !IsInvaded(shortest) ? shortest : null;
    }

    /// <summary>Whether a positive variable grew by one factor in each of the last two periods. However rare, it will matter.</summary>
    public bool IsInvaded(double period)
    {
        const double LeastGrowth = 0.02, SameGrowth = 0.1;
        (double[] last, double[] first) = (State(Before(period)), State(Before(2 * period)));
        bool Grows(int i)
        {
            (double growth, double earlier) = (Math.Log(Latest[i] / last[i]), Math.Log(last[i] / first[i]));
            return growth > LeastGrowth && Math.Abs(earlier / growth - 1) < SameGrowth;
        }
        return Enumerable.Range(0, last.Length).Any(i => Grows(i) && scaled.Physical.Value[i].Low == 0);
    }

    /// <summary>
    /// Whether the returns cover the same ground in the last quarters of the run, in each variable, and neither close in nor spread out.
    /// </summary>
    public bool IsStationary()
    {
        // The extremes of a chaotic sample scatter by the first share of their spread. A steady change by the second is a trend.
        const double Scatter = 0.15, Trend = 0.02, Negligible = 1e-4;
        Box Quarter(int k) => Box.Around(returns[(k * Count / 4)..((k + 1) * Count / 4)].Select(each => each.State));
        (Box early, Box middle, Box late) = (Quarter(1), Quarter(2), Quarter(3));
        double first = Math.Log(middle.Diameter / early.Diameter);
        double second = Math.Log(late.Diameter / middle.Diameter);
        bool hasTrend = Math.Min(first, second) > Trend || Math.Max(first, second) < -Trend;
        return !hasTrend && late.Matches(middle, Scatter, Negligible);
    }

    /// <summary>The recent return that comes nearest to repeating after so many, if it misses by a small part of their spread.</summary>
    public double[]? NearReturn(int lag)
    {
        const int Recent = 30;
        const double SmallPart = 0.25;
        if (Count < Recent + lag)
        {
            return null;
        }
        IEnumerable<int> recent = Enumerable.Range(Count - Recent, Recent);
        int best = recent.MinBy(k => Miss(k, lag));
        double spread = recent.Max(k => scaled.Distance(State(k), Latest));
        return Miss(best, lag) < SmallPart * spread ? State(best - lag) : null;
    }

    /// <summary>
    /// Where the run, on its way in, came nearest to repeating after so many returns and no fewer, with the time taken.
    /// After one return, it must have come nearer than it did at some time later.
    /// </summary>
    public (double[] State, double Period)? Resonance(int lag)
    {
        const double SmallPart = 0.5, Settled = 1e-4;
        double[] mostLater = new double[Count + 1];
        for (int k = Count - 1; k > 0 && lag == 1; k--)
        {
            mostLater[k] = Math.Max(mostLater[k + 1], Miss(k, 1));
        }
        double Otherwise(int k) => lag == 1 ? mostLater[k + 1] : Enumerable.Range(1, lag - 1).Min(fewer => Miss(k + fewer, fewer));
        double Ratio(int k) => Miss(k + lag, lag) / Otherwise(k);
        int[] moving = [.. Enumerable.Range(0, Math.Max(0, Count - lag)).Where(k => Miss(k + 1, 1) > Settled)];
        if (moving.Length == 0)
        {
            return null;
        }
        int best = moving.MinBy(Ratio);
        return Ratio(best) < SmallPart ? (State(best), Time(best + lag) - Time(best)) : null;
    }

    /// <summary>The time of the first lag that passes a test, or of a shorter one that nearly does.</summary>
    private double? Shortest(int longest, Func<int, double, bool> repeats)
    {
        double nearest = double.PositiveInfinity;
        for (int lag = 1; lag <= longest; lag++)
        {
            // A period brings the run back far nearer than any shorter time does.
            double miss = Miss(Count - 1, lag);
            if (miss < nearest / 2 && repeats(lag, 1))
            {
                int least = Enumerable.Range(1, lag).First(part => part == lag || (lag % part == 0 && repeats(part, NearlyAsClose)));
                return Time(^1) - Time(^(least + 1));
            }
            nearest = Math.Min(nearest, miss);
        }
        return null;
    }

    private bool IsNear(int lag, double closeness)
    {
        double turn = (returns[^1].Travelled - returns[^(lag + 1)].Travelled) / lag;
        return Miss(Count - 1, lag) < closeness * turn;
    }

    private double Miss(int index, int lag) => scaled.Distance(returns[index].State, returns[index - lag].State);

    private bool Matches(double[] earlier, double[] allowed) => Enumerable.Range(0, earlier.Length).All(i =>
    {
        double change = Latest[i] - earlier[i];
        return Math.Abs(change - scaled.WholeTurns(i, change)) <= allowed[i] + Noise * (1 + Math.Abs(earlier[i]));
    });

    /// <summary>Whether the peak counts: it is a pole, or a return after a turn that is more than error.</summary>
    private bool AtPeak(Stepper stepper, double climbBefore)
    {
        // The rate falls to zero at a peak, and grows without bound at a pole, across which a run only chatters.
        const double FarLarger = 3, PartOfStep = 1e-5;
        double[] state = new double[scaled.Dimension], rates = new double[state.Length];
        double latest = 0;
        double ClimbAt(double time)
        {
            stepper.Interpolate(time, state);
            stepper.Rates(time, state, rates);
            return latest = Climb(state, rates);
        }
        double tolerance = PartOfStep * Math.Abs(stepper.Time - stepper.PreviousTime);
        double peak = Roots.Between(ClimbAt, stepper.PreviousTime, climbBefore, stepper.Time, climb, tolerance);
        // Where a run lingers, its rate is rounding error. That may be larger anywhere, but not than the mean speed.
        double usual = Math.Max(travelled / Math.Abs(stepper.Time), FarLarger * Math.Max(climbBefore, -climb));
        IsAtPole = !(Math.Abs(latest) <= usual);
        bool counts = IsAtPole || travelled - travelledAtPeak > ShortestTurn;
        travelledAtPeak = travelled;
        if (counts)
        {
            stepper.Interpolate(peak, state);
            scaled.Scale(state);
            returns.Add((Math.Abs(peak), scaled.Wrap(state), travelled));
        }
        return counts;
    }

    /// <summary>The rate of a mixture of the variables, so that any variable's oscillation shows. An angle enters by its sine.</summary>
    private double Climb(ReadOnlySpan<double> state, ReadOnlySpan<double> rates)
    {
        const double Lesser = 0.01;
        if (scaled.Model.IsForced)
        {
            return -Math.Sin(state[^1] - Math.Tau * Section);
        }
        if (clock is { } driver)
        {
            return rates[driver];
        }
        double sum = 0;
        for (int i = 0; i < rates.Length; i++)
        {
            double slope = scaled.Turn(i) > 0 ? Math.Cos(Math.Tau * state[i] / scaled.Periods[i]) : 1;
            sum += slope * rates[i] / scaled.Scales[i] * (i == 0 ? 1 : Lesser);
        }
        return sum;
    }
}
