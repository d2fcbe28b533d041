namespace Pacemaker.Integration;

/// <summary>
/// The interpolants of a run of forward steps, which give the state at any time; or, for a long run, the states at chosen times.
/// </summary>
internal sealed class DensePath(int dimension)
{
    // Interpolants are kept in blocks, so that a long run is never copied as it grows.
    private const int StepsInBlock = 128;

    private readonly int size = Stepper.InterpolantRows * dimension;
    private readonly List<double> starts = [];
    private readonly List<double> lengths = [];
    private readonly List<double[]> blocks = [];
    private readonly List<double> cuts = [];
    private readonly List<double[]> samples = [];
    private double[]? onlyTimes;
    private double end = double.PositiveInfinity;

    public int Steps => starts.Count;

    public double FirstStepLength => lengths[0];

    /// <summary>The time at which each step began. A step that an event cut short ends where the next begins.</summary>
    public IReadOnlyList<double> Starts => starts;

    /// <summary>The last instant before each reset.</summary>
    public IReadOnlyList<double> Cuts => cuts;

    public bool HoldsAllTimes => onlyTimes is null;

    /// <summary>Keeps the first step and the states at these times, which are in order, and lets the rest go.</summary>
    public void KeepOnly(double[] times)
    {
        samples.AddRange(times.TakeWhile(time => Steps > 0 && time <= end).Select(time => At(time)));
        onlyTimes = times;
        if (Steps > 1)
        {
            end = starts[1];
            starts.RemoveRange(1, Steps - 1);
            lengths.RemoveRange(1, lengths.Count - 1);
            blocks.RemoveRange(1, blocks.Count - 1);
        }
    }

    public void RequireAllTimes()
    {
        if (!HoldsAllTimes)
        {
            throw new InputException(
                "This run was too long to keep whole, so it can be read only at its reported times. "
                + "Simulate a shorter time to read between them.");
        }
    }

    public void Add(Stepper stepper)
    {
        if (onlyTimes is not null)
        {
            Sample(stepper, onlyTimes);
            if (Steps > 0)
            {
                return;
            }
        }
        Add(stepper.PreviousTime, stepper.Time, stepper.StepLength, stepper.Interpolant);
    }

    /// <summary>Keeps a step, given as a <see cref="Stepper"/> holds it.</summary>
    public void Add(double from, double to, double length, ReadOnlySpan<double> interpolant)
    {
        if (from > end)
        {
            cuts.Add(end);
        }
        starts.Add(from);
        lengths.Add(length);
        end = to;
        if (Steps > blocks.Count * StepsInBlock)
        {
            blocks.Add(GC.AllocateUninitializedArray<double>(StepsInBlock * size));
        }
        interpolant.CopyTo(Interpolant(Steps - 1));
    }

    public double[] At(double time, double[]? reuse = null)
    {
        double[] state = reuse ?? new double[dimension];
        if (onlyTimes?.AsSpan(0, samples.Count).BinarySearch(time) is >= 0 and int sample)
        {
            samples[sample].CopyTo(state, 0);
            return state;
        }
        int found = starts.BinarySearch(time);
        int step = found >= 0 ? found : Math.Max(~found - 1, 0);
        if (time > end)
        {
            RequireAllTimes();
        }
        Stepper.Interpolate(Interpolant(step), (time - starts[step]) / lengths[step], state);
        return state;
    }

    private void Sample(Stepper stepper, double[] times)
    {
        while (samples.Count < times.Length && times[samples.Count] <= stepper.Time)
        {
            double[] state = [.. stepper.State];
            if (times[samples.Count] < stepper.Time)
            {
                stepper.Interpolate(times[samples.Count], state);
            }
            samples.Add(state);
        }
    }

    private Span<double> Interpolant(int step) => blocks[step / StepsInBlock].AsSpan(step % StepsInBlock * size, size);
}
