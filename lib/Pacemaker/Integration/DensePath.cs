namespace Pacemaker;

/// <summary>
/// The interpolants of a run of forward steps, which give the state at any time.
/// Given <paramref name="onlyTimes"/> in order, it keeps the states at those times and the first step, and nothing else.
/// </summary>
internal sealed class DensePath(int dimension, double[]? onlyTimes = null)
{
    // Interpolants are kept in blocks, so that a long run is never copied as it grows.
    private const int StepsInBlock = 128;

    private readonly int size = Stepper.InterpolantRows * dimension;
    private readonly List<double> starts = [];
    private readonly List<double> lengths = [];
    private readonly List<double[]> blocks = [];
    private readonly List<double> cuts = [];
    private readonly List<double[]> samples = [];
    private double end = double.PositiveInfinity;

    public int Steps => starts.Count;

    public long StepsSinceKept { get; private set; }

    public double FirstStepLength => lengths[0];

    /// <summary>The time at which each step began. A step that an event cut short ends where the next begins.</summary>
    public IReadOnlyList<double> Starts => starts;

    /// <summary>The last instant before each reset.</summary>
    public IReadOnlyList<double> Cuts => cuts;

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
        int found = starts.BinarySearch(time), step = found >= 0 ? found : Math.Max(~found - 1, 0);
        if (onlyTimes is not null && time > end)
        {
            Array.Fill(state, double.NaN);
            return state;
        }
        Stepper.Interpolate(Interpolant(step), (time - starts[step]) / lengths[step], state);
        return state;
    }

    private void Sample(Stepper stepper, double[] times)
    {
        StepsSinceKept++;
        while (samples.Count < times.Length && times[samples.Count] <= stepper.Time)
        {
            double[] state = [.. stepper.State];
            if (times[samples.Count] < stepper.Time)
            {
                stepper.Interpolate(times[samples.Count], state);
            }
            samples.Add(state);
            StepsSinceKept = 0;
        }
    }

    private Span<double> Interpolant(int step) => blocks[step / StepsInBlock].AsSpan(step % StepsInBlock * size, size);
}
