namespace Pacemaker;

/// <summary>The interpolants of a run of forward steps, which give the state at any time.</summary>
internal sealed class DensePath(int dimension)
{
    // Interpolants are kept in blocks, so that a long run is never copied as it grows.
    private const int StepsInBlock = 128;

    private readonly int size = Stepper.InterpolantRows * dimension;
    private readonly List<double> starts = [];
    private readonly List<double> lengths = [];
    private readonly List<double[]> blocks = [];
    private readonly List<double> cuts = [];
    private double end = double.PositiveInfinity;

    public int Steps => starts.Count;

    /// <summary>The time at which each step began. A step that an event cut short ends where the next begins.</summary>
    public IReadOnlyList<double> Starts => starts;

    /// <summary>The last instant before each reset.</summary>
    public IReadOnlyList<double> Cuts => cuts;

    public void Add(Stepper stepper)
    {
        if (stepper.PreviousTime > end)
        {
            cuts.Add(end);
        }
        starts.Add(stepper.PreviousTime);
        lengths.Add(stepper.StepLength);
        end = stepper.Time;
        if (Steps > blocks.Count * StepsInBlock)
        {
            blocks.Add(GC.AllocateUninitializedArray<double>(StepsInBlock * size));
        }
        stepper.Interpolant.CopyTo(Interpolant(Steps - 1));
    }

    public double[] At(double time, double[]? reuse = null)
    {
        int found = starts.BinarySearch(time), step = found >= 0 ? found : Math.Max(~found - 1, 0);
        double[] state = reuse ?? new double[dimension];
        Stepper.Interpolate(Interpolant(step), (time - starts[step]) / lengths[step], state);
        return state;
    }

    private Span<double> Interpolant(int step) => blocks[step / StepsInBlock].AsSpan(step % StepsInBlock * size, size);
}
