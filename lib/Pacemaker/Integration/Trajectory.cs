namespace Pacemaker;

/// <summary>Which passages through a level count.</summary>
public enum Crossing
{
    /// <summary>From below.</summary>
    Rising,

    /// <summary>From above.</summary>
    Falling,

    /// <summary>From either side.</summary>
    Either,
}

/// <summary>A model's solution in time. It can be read at any time, not only at the reported ones.</summary>
public sealed class Trajectory
{
    // A short run is reported at about this many times, so that it draws smoothly.
    private const int SmoothCount = 2000;

    // As parts of the run's length: how closely a crossing is placed, and how near the end a reported time is the end itself.
    private const double CrossingPrecision = 1e-15, SameAsEnd = 1e-12;

    private readonly DensePath path;
    private readonly double start;
    private readonly double end;
    private readonly double? every;

    internal Trajectory(Model model, DensePath path, double end, double? every, double start = 0) =>
        (Model, this.path, this.start, this.end, this.every) = (model, path, start, end, every);

    /// <summary>The model that was simulated.</summary>
    public Model Model { get; }

    /// <summary>The reported times. The last is the end of the run.</summary>
    public IReadOnlyList<double> Times => field ??= every is { } spacing ? RegularTimes(start, end, spacing) : StepTimes();

    /// <summary>The state at the end. <c>model.With(run.FinalState)</c> carries on from it.</summary>
    public NamedValues FinalState => At(end);

    /// <summary>A variable, an <c>aux</c> or fixed quantity, or any expression in the model's names, at the reported times.</summary>
    public IReadOnlyList<double> this[string expression] => [.. Times.Select(Signal(expression))];

    /// <summary>The state at any time of the run.</summary>
    public NamedValues At(double time) => new(Model.Variables, path.At(Checked(time)));

    /// <summary>The part of the run from this time on, as when a transient is dropped.</summary>
    public Trajectory After(double time) => new(Model, path, end, every, Checked(time));

    /// <summary>The times at which a variable or an expression passes through a level, located on the interpolant.</summary>
    public IReadOnlyList<double> Crossings(string expression, double level, Crossing direction = Crossing.Rising)
    {
        path.RequireAllTimes();
        Func<double, double> signal = Signal(expression);
        double[] times = StepTimes(), offsets = Array.ConvertAll(times, time => signal(time) - level);
        var found = new List<double>();
        for (int i = 1; i < times.Length; i++)
        {
            int passage = Roots.Passage(offsets[i - 1], offsets[i]);
            if (passage != 0 && direction != (passage > 0 ? Crossing.Falling : Crossing.Rising))
            {
                double precision = CrossingPrecision * (end - start);
                found.Add(Roots.Between(time => signal(time) - level, times[i - 1], offsets[i - 1], times[i], offsets[i], precision));
            }
        }
        return found;
    }

    /// <inheritdoc/>
    public override string ToString() => $"{Model.Name} from t = {start.Show()} to {end.Show()}, ending at {FinalState}";

    /// <summary>An expression at the reported times, with NaN where it has no value.</summary>
    internal double[] ValuesOrNaN(string expression) => [.. Times.Select(SignalOrNaN(expression))];

    // Rounding to 15 digits makes 3 * 0.1 print as 0.3.
    internal static double[] RegularTimes(double start, double end, double spacing) =>
    [
        .. Enumerable.Range(0, (int)Math.Ceiling((end - start) / spacing * (1 - SameAsEnd)))
            .Select(i => Math.Max(start, (start + i * spacing).Rounded(15))),
        end,
    ];

    private Func<double, double> Signal(string expression)
    {
        Func<double, double> signal = SignalOrNaN(expression);
        return time => signal(time) is var value && !double.IsNaN(value)
            ? value
            : throw new ComputationException($"In {Model.Name}, '{expression}' is not a number at t = {time.Show()}.");
    }

    private Func<double, double> SignalOrNaN(string expression)
    {
        double[] state = new double[Model.Dimension];
        double origin = path.Starts[0];
        int index = Model.Variables.IndexOfName(expression);
        double[] Past(double time) => path.At(Math.Max(time, origin));
        Func<double, double[], double> observe = index >= 0 ? (_, x) => x[index] : Observable.Of(Model, expression, Past);
        double ValueAt(double time) => observe(time, path.At(time, state));
        return time => ValueAt(time) is var value && double.IsNaN(value) && time == origin ? LimitAtStart(ValueAt, origin) : value;
    }

    /// <summary>
    /// A running mean such as x/t is 0/0 at the start. It gets its limit along the run, if two extrapolations agree on one.
    /// </summary>
    private double LimitAtStart(Func<double, double> signal, double origin)
    {
        const double PartOfStep = 1e-3, Agreement = 1e-6;
        double h = PartOfStep * path.FirstStepLength;
        (double near, double middle, double far) = (signal(origin + h), signal(origin + 2 * h), signal(origin + 4 * h));
        (double limit, double rougher) = (2 * near - middle, 2 * middle - far);
        double size = Math.Max(Math.Abs(far), Math.Abs(signal(origin + path.FirstStepLength / 2)));
        return Math.Abs(limit - rougher) <= Agreement * size ? limit : double.NaN;
    }

    private double Checked(double time) => time >= start && time <= end
        ? time
        : throw new InputException($"The time {time.Show()} is outside the run, which goes from {start.Show()} to {end.Show()}.");

    private double[] StepTimes()
    {
        double[] knots = [start, .. path.Starts.Concat(path.Cuts).Where(time => time > start && time < end).Order(), end];
        int parts = Math.Max(SmoothCount / knots.Length, 2);
        IEnumerable<double> Divided(double from, double to) => Enumerable.Range(0, parts).Select(k => from + (to - from) * k / parts);
        return [.. knots.Zip(knots.Skip(1)).SelectMany(step => Divided(step.First, step.Second)).Distinct(), end];
    }
}
