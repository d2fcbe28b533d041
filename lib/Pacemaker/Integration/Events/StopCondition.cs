namespace Pacemaker.Integration;

/// <summary>Finds where an expression first changes sign along a run, also by a reset. Where it has no value it has no sign.</summary>
internal sealed class StopCondition
{
    // A long step is looked at once in each of the file's dt, up to so many times.
    private const int MostLooks = 1000;
    private const double PartOfStep = 1e-14;

    private readonly Func<double, double[], double> expression;
    private readonly double[] state;
    private readonly double spacing;
    private (double Time, double Value) last;

    public StopCondition(Model model, string text, Stepper start)
    {
        (expression, state, spacing) = (Observable.Of(model, text), new double[model.Dimension], model.Notes.Step);
        last = (start.Time, expression(start.Time, start.State));
    }

    /// <summary>The time of the change within the step just taken, if there is one. Every step must be passed in turn.</summary>
    public double? Within(Stepper stepper)
    {
        (double Time, double Value) At(double time)
        {
            stepper.Interpolate(time, state);
            return (time, expression(time, state));
        }
        (double from, double to) = (stepper.PreviousTime, stepper.Time);
        if (Changes(last.Value, At(from).Value))
        {
            return from;
        }
        last = At(from);
        int looks = (int)Math.Min(Math.Ceiling((to - from) / spacing), MostLooks);
        for (int look = 1; look <= looks; look++)
        {
            (var early, var late) = (last, last = At(look == looks ? to : double.Lerp(from, to, (double)look / looks)));
            // Where the expression gains or loses its value, only the part that has one is searched.
            if (double.IsNaN(early.Value) != double.IsNaN(late.Value))
            {
                bool gains = double.IsNaN(early.Value);
                (double before, double after) = Bisection.Edge(time => double.IsNaN(At(time).Value) == gains, early.Time, late.Time);
                (early, late) = gains ? (At(after), late) : (early, At(before));
            }
            if (Changes(early.Value, late.Value))
            {
                double precision = PartOfStep * (to - from);
                return Bisection.Edge(time => !Changes(early.Value, At(time).Value), early.Time, late.Time, precision).After;
            }
        }
        return null;
    }

    private static bool Changes(double before, double after) => Roots.Passage(before, after) != 0;
}
