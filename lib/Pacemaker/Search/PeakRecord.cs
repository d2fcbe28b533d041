namespace Pacemaker.Search;

/// <summary>The peaks of one simulation, in scaled variables, which show when it begins to repeat itself.</summary>
/// <param name="scaledField">The equations.</param>
/// <param name="clock">A variable of an oscillating drive, whose peaks then serve alone.</param>
internal sealed class PeakRecord(ScaledField scaledField, int? clock = null)
{
    /// <summary>Peaks that move apart by less than this show only the integration's error, and by more are not yet beside a cycle.</summary>
    private const double LeastShift = 1e-6, MostShift = 1e-2;

    /// <summary>A shorter turn, in scaled variables, is the integration's error around a rest state.</summary>
    private const double ShortestTurn = 1e-5;

    /// <summary>The fraction of a forcing cycle at which a forced run is sampled in place of its peaks. No pulse is likely to begin there.</summary>
    public const double Section = 0.3671;

    private const int MostPerPeriod = CycleSystem.MostTurns;

    private readonly List<(double Time, double[] State, double Travelled)> peaks = [];
    private double travelled;
    private double climb;

    public int Count => peaks.Count;

    public double[] Latest => peaks[^1].State;

    /// <summary>Whether successive peaks move ever further apart, as they do beside a planar cycle that repels.</summary>
    public bool IsLeaving => Count < 3 || (Shift(1) is > LeastShift and < MostShift && Shift(1) > Shift(2));

    /// <summary>Whether the latest peak was a pole of the rates.</summary>
    public bool IsAtPole { get; private set; }

    /// <summary>
    /// Whether the last turn closed in on a focus at the rate that its eigenvalue predicts, to within a third.
    /// The nonlinear terms are then too weak to hold a cycle further in.
    /// </summary>
    public bool IsSpirallingInto(Equilibrium focus, double rate)
    {
        if (Count < 2)
        {
            return false;
        }
        double measured = Math.Log(Vectors.Distance(Latest, focus.Point) / Vectors.Distance(peaks[^2].State, focus.Point));
        double elapsed = peaks[^1].Time - peaks[^2].Time;
        double turns = Math.Abs(elapsed * focus.Eigenvalues.MinBy(value => Math.Abs(value.Real)).Imaginary) / (2 * Math.PI);
        const double SameRate = 1.0 / 3, SameTurn = 0.1;
        return Math.Abs(measured / (rate * elapsed) - 1) < SameRate && Math.Abs(turns - 1) < SameTurn;
    }

    /// <summary>Takes note of a step that has moved this far. True if it passed a peak.</summary>
    public bool Passes(Flow flow, double moved)
    {
        double before = climb;
        climb = Climb(flow.State, flow.Stepper.Slope);
        travelled += moved;
        if (!(before > 0 && climb <= 0))
        {
            return false;
        }
        AddPeak(flow.Stepper, before);
        return true;
    }

    /// <summary>The shortest time after which the latest peak nearly repeats an earlier one, once any repeats to within this fraction of a turn.</summary>
    public double? Period(double closeness)
    {
        double? shortest = null;
        for (int lag = 1; lag < Math.Min(Count, MostPerPeriod + 1); lag++)
        {
            (double time, double[] state, double before) = peaks[^(lag + 1)];
            double turn = (travelled - before) / lag, miss = scaledField.Distance(Latest, state) / turn;
            // A run that alternates on its way in repeats after two turns first, so one turn may miss by this much more.
            const double NearlyAsClose = 7;
            shortest ??= miss < NearlyAsClose * closeness ? Math.Abs(peaks[^1].Time - time) : null;
            if (miss < closeness && turn > ShortestTurn)
            {
                return shortest;
            }
        }
        return null;
    }

    /// <summary>The recent peak that comes nearest to repeating after so many, if it misses by only a small part of how far the peaks spread.</summary>
    public double[]? NearReturn(int lag)
    {
        const int Recent = 30;
        const double SmallPart = 0.25;
        if (Count < Recent + lag)
        {
            return null;
        }
        IEnumerable<int> recent = Enumerable.Range(Count - Recent, Recent);
        double Miss(int k) => scaledField.Distance(peaks[k].State, peaks[k - lag].State);
        int best = recent.MinBy(Miss);
        return Miss(best) < SmallPart * recent.Max(k => scaledField.Distance(peaks[k].State, Latest)) ? peaks[best - lag].State : null;
    }

    /// <summary>Where the run, on its way in, came nearest to repeating after so many peaks and no fewer, with the time that they took.</summary>
    public (double[] State, double Period)? Resonance(int lag)
    {
        const double SmallPart = 0.5, Settled = 1e-4;
        double Miss(int k, int later) => scaledField.Distance(peaks[k].State, peaks[k + later].State);
        double Ratio(int k) => Miss(k, lag) / Enumerable.Range(1, lag - 1).Min(fewer => Miss(k, fewer));
        int[] moving = [.. Enumerable.Range(0, Math.Max(0, Count - lag)).Where(k => Miss(k, 1) > Settled)];
        return moving.Length > 0 && moving.MinBy(Ratio) is var best && Ratio(best) < SmallPart ? (peaks[best].State, peaks[best + lag].Time - peaks[best].Time) : null;
    }

    private void AddPeak(Stepper stepper, double climbBefore)
    {
        // The rate falls to zero at a peak, and grows without bound at a pole, across which a run only chatters.
        const double FarLarger = 3;
        double[] state = new double[scaledField.Dimension], rates = new double[state.Length];
        double latest = 0;
        double ClimbAt(double time)
        {
            stepper.Interpolate(time, state);
            stepper.Rates(time, state, rates);
            return latest = Climb(state, rates);
        }
        // Of the step. An angle runs on through a peak, so its time matters more.
        const double Usual = 1e-3, WithAngles = 1e-6;
        double tolerance = (scaledField.HasAngles ? WithAngles : Usual) * Math.Abs(stepper.Time - stepper.PreviousTime);
        double peak = Roots.Between(ClimbAt, stepper.PreviousTime, climbBefore, stepper.Time, climb, tolerance);
        IsAtPole = !(Math.Abs(latest) <= FarLarger * Math.Max(climbBefore, -climb));
        stepper.Interpolate(peak, state);
        scaledField.Scale(state);
        peaks.Add((peak, scaledField.Wrap(state), travelled));
    }

    private double Shift(int back) => scaledField.Distance(peaks[^back].State, peaks[^(back + 1)].State);

    /// <summary>The rate of a mixture of the variables, so that some variable's oscillation always shows in it. An angle enters by its sine.</summary>
    private double Climb(ReadOnlySpan<double> state, ReadOnlySpan<double> rates)
    {
        if (scaledField.Model.IsForced)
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
            double slope = scaledField.Turn(i) > 0 ? Math.Cos(Math.Tau * state[i] / scaledField.Periods[i]) : 1;
            const double Lesser = 0.01;
            sum += slope * rates[i] / scaledField.Scales[i] * (i == 0 ? 1 : Lesser);
        }
        return sum;
    }
}
