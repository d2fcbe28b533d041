namespace Pacemaker;

/// <summary>
/// Advances a tissue with error control. It uses Merson's method until stability alone holds the step back,
/// and the Chebyshev method for as long as that takes steps long enough to cost less.
/// </summary>
internal sealed class TissueStepper
{
    // At this step times spectral radius, the Chebyshev method costs a third of Merson's: enough to make up for its lower order.
    private const double ChebyshevPays = 16;
    private const int StepsPerRadius = 25;
    private const int LongestWait = 256;

    private readonly Tissue tissue;
    private readonly Lattice lattice;
    private readonly InputSchedule? inputs;
    private readonly double tolerance, longestStep;
    private readonly double[] largest;
    private readonly int[] copies = [0, 1, 2, 3];
    private readonly Stage[] chebyshev = new Stage[Stage.MostStages + 1];
    private double step, radius;
    private int radiusAge = StepsPerRadius, wait = 1, waited, worstVariable;
    private bool isStabilised;

    public TissueStepper(Tissue tissue, TissueOptions options, double time, ReadOnlySpan<double> state)
    {
        (this.tissue, tolerance, Time) = (tissue, options.Tolerance, time);
        (lattice, largest) = (new Lattice(tissue, options.Width), new double[tissue.Cell.Dimension]);
        if (tissue.Cell.Equations.UsesTime)
        {
            inputs = new InputSchedule(tissue.Cell, time, findsPulses: true, [.. tissue.Heterogeneities.Select(varying => varying.Parameter)]);
        }
        longestStep = inputs?.LongestStep ?? double.PositiveInfinity;
        for (int i = 0; i < largest.Length; i++)
        {
            Write(i, state.Slice(i * Count, Count));
        }
    }

    public double Time { get; private set; }

    public long Steps { get; private set; }

    public long Evaluations { get; private set; }

    private int Count => (int)tissue.Mesh.Count;

    /// <summary>Replaces a variable's values, and forgets how large it has been.</summary>
    public void Write(int variable, ReadOnlySpan<double> values)
    {
        lattice.Write(copies[0], variable, values);
        largest[variable] = 0;
    }

    /// <summary>Every variable at every node, one variable after another.</summary>
    public double[] Read(double[]? reuse = null)
    {
        double[] state = reuse ?? new double[largest.Length * Count];
        for (int i = 0; i < largest.Length; i++)
        {
            lattice.Read(copies[0], i, state.AsSpan(i * Count));
        }
        return state;
    }

    /// <summary>Steps until the time is <paramref name="limit"/>, or until it has taken <paramref name="mostSteps"/>.</summary>
    public void Advance(double limit, long mostSteps = long.MaxValue)
    {
        for (long before = Steps; Time < limit && Steps - before < mostSteps;)
        {
            Work.ThrowIfCancelled();
            if (radiusAge++ >= StepsPerRadius)
            {
                (radius, radiusAge) = (lattice.SpectralRadius(copies[0]), 0);
            }
            inputs?.Reach(Time);
            double stop = Math.Min(limit, inputs?.Stop ?? limit), span = stop - Time;
            step = Math.Min(longestStep, step > 0 ? step : Math.Min(1e-3 * span, 1 / radius));
            bool probes = !isStabilised && step * radius > Stage.MersonReach && ++waited >= wait && Math.Min(span, longestStep) * radius > ChebyshevPays;
            double wanted = probes ? ChebyshevPays / radius : Math.Min(step, (isStabilised ? Stage.ChebyshevReach : Stage.MersonReach) / radius);
            // Equal steps up to the limit leave no sliver at the end.
            double h = probes ? wanted : span / Math.Ceiling(span / wanted);
            bool stabilised = probes || isStabilised;
            double error = Attempt(stabilised ? Stage.Chebyshev(h * radius, chebyshev) : Stage.Merson, h, stabilised);
            double proposed = h * Math.Clamp(0.85 * Math.Pow(error, stabilised ? -1 / 3.0 : -1 / 4.0), 0.1, 5);
            if (error <= 1)
            {
                (Time, Steps) = (h == span ? stop : Time + h, Steps + 1);
                proposed = Math.Max(proposed, h < wanted / 2 ? wanted : 0);
            }
            else if (!probes)
            {
                radiusAge = StepsPerRadius;
            }
            if (stabilised)
            {
                isStabilised = proposed * radius > ChebyshevPays;
                (wait, waited) = (isStabilised ? 1 : Math.Min(2 * wait, LongestWait), 0);
            }
            step = probes && !isStabilised ? step : proposed;
            if (Time < limit && Math.Min(step, Stage.ChebyshevReach / radius) < 1e-14 * Math.Max(Time, 1e-6 * span))
            {
                throw Failure();
            }
        }
    }

    /// <summary>Tries a step, keeps it if its error is within the tolerance, and returns their ratio.</summary>
    private double Attempt(ReadOnlySpan<Stage> stages, double h, bool stabilised)
    {
        // The start and the first stage are kept. Later stages take turns in the other two copies.
        static int Place(int stage) => stage < 2 ? Math.Max(stage, 0) : 2 + stage % 2;
        double older = 0, last = 0;
        for (int j = 1; j <= stages.Length; j++)
        {
            Stage stage = stages[j - 1];
            var slots = new Lattice.Slots(copies[0], copies[j == 1 ? 0 : 1], copies[Place(j - 2)], copies[Place(j - 1)], copies[Place(j)]);
            lattice.Sweep(stage with { Rate = h * stage.Rate }, slots, inputs?.Inside(Time + last * h) ?? Time + last * h, measure: j == stages.Length);
            (older, last) = (last, stage.First * stages[0].Rate + stage.Older * older + stage.Last * last + stage.Rate);
        }
        Evaluations += stages.Length;
        // A method of order 2 takes more steps, whose errors add up, so each is allowed less.
        double error = ErrorRatio() * (stabilised ? 5 : 0.2);
        // Time cannot place a jump in a rate more finely than this, so such a step may cross it.
        error = double.IsFinite(error) && inputs is not null && h < 1e-12 * Math.Max(Time, tissue.Cell.Notes.Step) ? 0 : error;
        if (error <= 1)
        {
            int solution = Place(stabilised ? stages.Length - 1 : stages.Length);
            (copies[0], copies[solution]) = (copies[solution], copies[0]);
            for (int i = 0; i < largest.Length; i++)
            {
                largest[i] = Math.Max(largest[i], lattice.Measured(i).Size);
            }
        }
        return error;
    }

    /// <summary>Each variable's error is measured against the largest size that it has had anywhere, so units do not matter.</summary>
    private double ErrorRatio()
    {
        double worst = 0, overall = double.Epsilon;
        for (int i = 0; i < largest.Length; i++)
        {
            overall = Math.Max(overall, largest[i]);
        }
        for (int i = 0; i < largest.Length; i++)
        {
            (double change, double size) = lattice.Measured(i);
            if (!double.IsFinite(change + size))
            {
                worstVariable = i;
                return double.PositiveInfinity;
            }
            // A variable that has been zero so far has no size of its own, and any first step would look inexact.
            double floor = largest[i] > 0 ? largest[i] : 1e-9 * (overall > double.Epsilon ? overall : 1);
            double ratio = change / (tolerance * Math.Max(size, floor));
            if (ratio > worst)
            {
                (worst, worstVariable) = (ratio, i);
            }
        }
        return worst;
    }

    private ComputationException Failure()
    {
        double[] values = Read()[(worstVariable * Count)..((worstVariable + 1) * Count)];
        int node = Enumerable.Range(0, Count).MaxBy(k => Math.Abs(values[k]));
        string name = tissue.Cell.Variables[worstVariable];
        return new ComputationException(
            $"In the tissue of {tissue.Cell.Name}, {name} blows up or its rate is not defined at t = {Time.Show()}. "
            + $"It is largest at {tissue.Mesh.Describe(node)}, where {name} = {values[node].Show()}.");
    }
}
