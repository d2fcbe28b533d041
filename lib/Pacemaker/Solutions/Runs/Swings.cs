namespace Pacemaker.Solutions;

/// <summary>The turning points of each variable in one run, those that conserved totals removed among them.</summary>
internal sealed class Swings
{
    /// <summary>A smaller swing, in scaled variables, is the integration's error.</summary>
    private const double Ripple = 1e-5;

    private readonly ScaledField scaled;
    private readonly (double Value, double[] Gradient)[] removed;
    private readonly List<Reading>[] turns;
    private readonly double[] values;
    private readonly double[] slopes;
    private readonly double[] between;
    private double now;

    public Swings(ScaledField field, double parameter)
    {
        (scaled, between) = (field, new double[field.Dimension]);
        (values, slopes) = (new double[field.AllVariables], new double[field.AllVariables]);
        turns = Array.ConvertAll(values, _ => new List<Reading>());
        removed = [.. Enumerable.Range(field.Dimension, field.Model.Totals.Count).Select(i => field.Level([.. between, parameter], i))];
    }

    /// <summary>Takes note of the step that has just been made.</summary>
    public void Note(Stepper stepper)
    {
        now = Math.Abs(stepper.Time);
        for (int i = 0; i < values.Length; i++)
        {
            double slope = Linear(i, stepper.Slope);
            if (slope * slopes[i] < 0)
            {
                double time = double.Lerp(stepper.PreviousTime, stepper.Time, slopes[i] / (slopes[i] - slope));
                stepper.Interpolate(time, between);
                // At a jump of the rate the turn is at an end of the step.
                int sign = Math.Sign(slopes[i] * stepper.Time);
                double furthest = Math.Max(sign * Value(i, between), Math.Max(sign * values[i], sign * Value(i, stepper.State)));
                Add(turns[i], new Reading(Math.Abs(time), sign * furthest));
            }
            slopes[i] = slope == 0 ? slopes[i] : slope;
            values[i] = Value(i, stepper.State);
        }
    }

    /// <summary>A variable's turning points between two times, and its latest value if that lies between them or there is none.</summary>
    public List<Reading> Course(int variable, double since, double until = double.PositiveInfinity)
    {
        int first = turns[variable].FindLastIndex(turn => turn.Time < since) + 1;
        List<Reading> course = turns[variable][first..(turns[variable].FindLastIndex(turn => turn.Time <= until) + 1)];
        if (until >= now || course.Count == 0)
        {
            course.Add(new Reading(now, values[variable]));
        }
        return course;
    }

    /// <summary>
    /// What the turning points span. An angle that has advanced far, or may have, spans the turn around its initial value.
    /// </summary>
    public Box Extent(double since, double until = double.PositiveInfinity, double[]? advance = null) => Box.Of(values.Select((_, i) =>
    {
        (double low, double high) = Spikes.Extent(Course(i, since, until));
        return scaled.Turn(i) > 0 ? OnCircle(i, low, high, advance?[i] ?? scaled.Turn(i)) : (low, high);
    }));

    private static void Add(List<Reading> turns, Reading turn)
    {
        if (turns.Count > 0 && Math.Abs(turns[^1].Value - turn.Value) < Ripple)
        {
            turns.RemoveAt(turns.Count - 1);
        }
        else
        {
            turns.Add(turn);
        }
    }

    private (double Low, double High) OnCircle(int angle, double low, double high, double advance)
    {
        double centre = scaled.Model.InitialState[angle] / scaled.Scales[angle];
        double half = scaled.Turn(angle) / 2;
        double turned = scaled.WholeTurns(angle, (low + high) / 2 - centre);
        return Math.Abs(advance) > half ? (centre - half, centre + half) : (low - turned, high - turned);
    }

    private double Value(int variable, double[] state) =>
        Linear(variable, state) + (variable < state.Length ? 0 : removed[variable - state.Length].Value);

    /// <summary>The part of a scaled variable that is proportional to the state, or to its rates, in the model's units.</summary>
    private double Linear(int variable, double[] vector) => variable < vector.Length
        ? vector[variable] / scaled.Scales[variable]
        : Vectors.Dot(scaled.Scaled(vector), removed[variable - vector.Length].Gradient);
}
