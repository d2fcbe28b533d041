namespace Pacemaker.Firing;

/// <summary>Everything that decides a sweep's result. Points are numbered with the last axis running fastest.</summary>
internal sealed class SweepJob
{
    public const int MostPoints = 100_000_000;

    public SweepJob(Model model, Spike spike, IReadOnlyList<SweepAxis> axes, FiringOptions? options)
    {
        string[] names = SweepRunner.Spelt(model, [.. axes.Select(axis => axis.Range.Name)]);
        Axes = [.. axes.Select((axis, k) => axis.Range.Spelt(names[k]).Points(axis.Count))];
        (Model, Plan) = (model, FiringPlan.For(model, spike, options));
        if (axes.Count is not (1 or 2))
        {
            throw new InputException($"A sweep varies one or two names, not {axes.Count}.");
        }
        long count = axes.Aggregate(1L, (product, axis) => product * axis.Count);
        Count = count <= MostPoints
            ? (int)count
            : throw new InputException($"A sweep of {count} points is more than the limit of {MostPoints}.");
    }

    public Model Model { get; }

    public FiringPlan Plan { get; }

    public IReadOnlyList<SweepAxis> Axes { get; }

    public int Count { get; }

    public SweepRunner Runner => field ??= new SweepRunner(Model, [.. Axes.Select(axis => axis.Range.Name)], Plan);

    public static double[] ValuesAt(IReadOnlyList<SweepAxis> axes, int point) =>
        axes is [var x, var y] ? [x[point / y.Count], y[point % y.Count]] : [axes[0][point]];

    public void Run(IEnumerable<int> points, int count, Action<int, FiringPattern> finished) =>
        Runner.Run(points, count, point => ValuesAt(Axes, point), finished);
}
