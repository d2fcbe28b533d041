namespace Pacemaker.Solutions;

/// <summary>Estimates an orbit's error in each interval, and spreads new knots so that it is the same in all (de Boor 1974).</summary>
internal static class MeshDesign
{
    /// <summary>The error is of fifth order, so a tolerance that is this many times stricter gives three times the mesh.</summary>
    public const double Threefold = 243;

    /// <summary>A point has converged once such a mesh moves it by less than this fraction of the range.</summary>
    public const double Converged = 1e-6;

    public const int MostRefinements = 3;

    /// <summary>A share of the intervals is spread evenly, so that quiet stretches keep some.</summary>
    private const double EvenShare = 0.15;

    /// <summary>An interval's error goes as its width to the fifth, so the parts that it needs go as this power of its error.</summary>
    private const double Root = 1.0 / 5;

    /// <summary>A variable that barely moves is resolved as if it had this share of the orbit's diameter.</summary>
    private const double LeastExtent = 0.1;

    /// <summary>A variable of one sign is resolved relative to its own size where its extent is this many times larger.</summary>
    private const double RelativeBelow = 300;

    /// <summary>A relative difference that is only rounding error, and a width that a time near 1 cannot hold.</summary>
    private const double Rounding = 1e-13, Narrowest = 1e-14;

    /// <summary>The error of an interval is about this times its width to the fifth times the fifth derivative.</summary>
    private const double ErrorConstant = 4e-5;

    /// <summary>A variable of one sign is resolved relative to its own size down to this fraction of its extent.</summary>
    private const double Deepest = 1e-5;

    /// <summary>The extent against which the error of a logarithm is measured, whatever its own.</summary>
    private const double LogarithmExtent = 3;

    /// <summary>
    /// A mesh for the times <paramref name="from"/> to <paramref name="to"/> of this one, with an error of
    /// <paramref name="tolerance"/> times the orbit's extent.
    /// </summary>
    public static TimeMesh Adapted(
        this TimeMesh mesh, double[] u, double tolerance, double from = 0, double to = 1, ScaledField? field = null)
    {
        (List<double> knots, List<double> needs) = Graded(mesh, Needs(mesh, u, tolerance, field));
        int count = needs.Count;
        double[] masses = new double[count], times = new double[count + 1];
        // An orbit that needs nothing still gets an even mesh.
        double total = 1e-9;
        for (int j = 0; j < count; j++)
        {
            times[j + 1] = j + 1 == count ? 1 : Math.Clamp((knots[j + 1] - from) / (to - from), 0, 1);
            masses[j] = needs[j] * (times[j + 1] - times[j]) * (to - from) / (knots[j + 1] - knots[j]);
            total += masses[j];
        }
        for (int j = 0; j < count; j++)
        {
            masses[j] += EvenShare * total * (times[j + 1] - times[j]);
        }
        int intervals = (int)Math.Clamp((1 + EvenShare) * total, 2 * TimeMesh.Block, TimeMesh.MostIntervals);
        return double.IsFinite(total) ? TimeMesh.Spread(mesh.Dimension, times, masses, intervals) : mesh;
    }

    /// <summary>The largest error of an interval, relative to the orbit's extent.</summary>
    public static double WorstError(TimeMesh mesh, double[] u, ScaledField field) =>
        Math.Pow(Needs(mesh, u, 1, field, inDepths: false).Max(), 5);

    /// <summary>
    /// Keeps the wanted widths from jumping. The estimate cannot see the tail of a sharp front inside the long interval beside it,
    /// so such an interval is cut into parts that double in width.
    /// </summary>
    private static (List<double> Knots, List<double> Needs) Graded(TimeMesh mesh, double[] needs)
    {
        const double Growth = 1.2;
        int count = mesh.Intervals;
        double[] widths = new double[count + 1];
        for (int j = 0; j <= count; j++)
        {
            double Wanted(int interval) => interval >= 0 && interval < count ? mesh.Width(interval) / needs[interval] : 1;
            widths[j] = Math.Min(Math.Min(Wanted(j - 1), Wanted(j)), j == 0 ? 1 : widths[j - 1] + Growth * mesh.Width(j - 1));
        }
        for (int j = count - 1; j >= 0; j--)
        {
            widths[j] = Math.Min(widths[j], widths[j + 1] + Growth * mesh.Width(j));
        }
        var knots = new List<double>(2 * count) { 0 };
        var graded = new List<double>(2 * count);
        for (int j = 0; j < count; j++)
        {
            for (double start = mesh.Knots[j], end = mesh.Knots[j + 1], time = start; time < end;)
            {
                double byStart = widths[j] + Growth * (time - start);
                double byEnd = (widths[j + 1] + Growth * (end - time)) / (1 + Growth / 2);
                double allowed = Math.Min(byStart, byEnd) * (1 + Growth / 2);
                double next = allowed > Narrowest && time + 1.5 * allowed < end ? time + allowed : end;
                knots.Add(next);
                graded.Add((next - time) * Math.Max(needs[j] / mesh.Width(j), 1 / allowed));
                time = next;
            }
        }
        return (knots, graded);
    }

    /// <summary>Into how many parts each interval must be cut. The fifth derivative comes from the jumps of the fourth.</summary>
    private static double[] Needs(TimeMesh mesh, double[] u, double tolerance, ScaledField? field, bool inDepths = true)
    {
        int count = mesh.Intervals;
        double[] fifth = new double[count + 1], needs = new double[count];
        double diameter = mesh.Diameter(u);
        for (int i = 0; i < mesh.Dimension; i++)
        {
            (double low, double high) = mesh.Extent(u, i);
            // An error in a logarithm is a relative one already.
            bool isLogarithm = field?.IsLogarithm(i) == true;
            double extent = isLogarithm ? LogarithmExtent : Math.Max(high - low, LeastExtent * Math.Min(diameter, 1));
            double previous = 0;
            // A variable of one sign, such as a concentration, may span decades, and its lowest values matter too.
            double turn = field?.Turn(i) ?? 0;
            const double Undershoot = 1e-9;
            bool isPresent = Math.Max(-low, high) > Troughs.Absent;
            bool isSigned = inDepths && isPresent && !isLogarithm && turn == 0 && low * high > -Undershoot * extent * extent;
            for (int j = 0; j < count; j++)
            {
                double fourth = 0, width = mesh.Width(j);
                (double value, double next) = (u[mesh.Index(i, 0, j)], u[mesh.KnotIndex(i, j + 1)]);
                for (int node = 1; node < TimeMesh.NodeCount; node++)
                {
                    fourth += TimeMesh.Leading[node] * (u[mesh.Index(i, node, j)] - value);
                }
                double size = isSigned ? Math.Clamp(RelativeBelow * Math.Abs(value), Deepest * extent, extent) : extent;
                // In a needlessly short interval, rounding would pass for a sharp feature and keep it short.
                fourth = Math.Abs(fourth) > Rounding * (Math.Abs(value) + size) ? 24 * fourth / (width * width * width * width) : 0;
                fifth[j] = j == 0 ? 0 : double.MaxNative(fifth[j], 2 * Math.Abs(fourth - previous) / ((width + mesh.Width(j - 1)) * size));
                previous = fourth;
                if (turn > 0 && inDepths)
                {
                    // The rates vary with the sine of an angle, however evenly the angle itself advances.
                    double radians = Math.Tau * Math.Abs(next - value) / turn;
                    needs[j] = Math.Max(needs[j], radians * Math.Pow(ErrorConstant / tolerance, Root));
                }
                if (isLogarithm && inDepths)
                {
                    // The variable itself must be resolved too, where it is not small.
                    double shareOfPeak = Math.Exp(Math.Max(value, next) - high);
                    needs[j] = Math.Max(needs[j], Math.Abs(next - value) * Math.Pow(ErrorConstant * shareOfPeak / tolerance, Root));
                }
                if (isSigned && size <= Deepest * extent && Math.Abs(Math.Log(Math.Abs(next / value))) is < 100 and double foldings)
                {
                    // Deeper still, how far it falls sets how long it takes to recover.
                    needs[j] = Math.Max(needs[j], Math.Min(foldings / 2, 3));
                }
            }
        }
        for (int j = 1; j < count; j++)
        {
            fifth[j] = Math.Pow(fifth[j] * ErrorConstant / tolerance, Root);
        }
        (fifth[0], fifth[^1]) = (fifth[1], fifth[^2]);
        for (int j = 0; j < count; j++)
        {
            needs[j] = Math.Max(needs[j], (fifth[j] + fifth[j + 1]) / 2 * mesh.Width(j));
        }
        return needs;
    }
}
