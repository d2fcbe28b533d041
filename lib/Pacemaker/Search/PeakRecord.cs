namespace Pacemaker;

/// <summary>The peaks of one simulation, in scaled variables, which show when it begins to repeat itself.</summary>
internal sealed class PeakRecord(ScaledField scaledField, double parameter)
{
    private const int MostPerPeriod = CycleSystem.MostTurns;

    private readonly List<(double Time, double[] State, double Travelled)> peaks = [];
    private double travelled;
    private double climb;

    public int Count => peaks.Count;

    public double[] Latest => peaks[^1].State;

    /// <summary>Whether successive peaks move ever further apart, as they do beside a planar cycle that repels.</summary>
    public bool IsLeaving => Count < 3 || (Shift(1) is > 1e-6 and < 1e-2 && Shift(1) > Shift(2));

    /// <summary>Takes note of a step that has moved this far. True if it passed a peak.</summary>
    public bool Passes(Flow flow, double moved)
    {
        double before = climb, start = flow.Stepper.PreviousTime;
        (climb, travelled) = (Climb(flow.Stepper.Slope), travelled + moved);
        if (!(before > 0 && climb <= 0))
        {
            return false;
        }
        double[] state = new double[scaledField.Dimension];
        double ClimbAt(double time)
        {
            flow.Stepper.Interpolate(time, state);
            return Climb(scaledField.Unscaled(scaledField.RatesAt([.. scaledField.Scaled(state), parameter])));
        }
        double peak = Roots.Between(ClimbAt, start, before, flow.Time, climb, 1e-3 * Math.Abs(flow.Time - start));
        peaks.Add((peak, scaledField.Scaled(state), travelled));
        return true;
    }

    /// <summary>The shortest time after which the latest peak nearly repeats an earlier one, once any repeats to within this fraction of a turn.</summary>
    public double? Period(double closeness)
    {
        double? shortest = null;
        for (int lag = 1; lag < Math.Min(Count, MostPerPeriod + 1); lag++)
        {
            (double time, double[] state, double before) = peaks[^(lag + 1)];
            double turn = (travelled - before) / lag, miss = Vectors.Distance(Latest, state) / turn;
            shortest ??= miss < 7 * closeness ? Math.Abs(peaks[^1].Time - time) : null;
            if (miss < closeness && turn > 1e-5)
            {
                return shortest;
            }
        }
        return null;
    }

    private double Shift(int back) => Vectors.Distance(peaks[^back].State, peaks[^(back + 1)].State);

    /// <summary>The rate of a mixture of the variables, so that some variable's oscillation always shows in it.</summary>
    private double Climb(ReadOnlySpan<double> rates)
    {
        double sum = 0;
        for (int i = 0; i < rates.Length; i++)
        {
            sum += rates[i] / scaledField.Scales[i] * (i == 0 ? 1 : 0.01);
        }
        return sum;
    }
}
