using System.Numerics;

namespace Pacemaker.Waves;

/// <summary>An orbit of the wave equations, from collocation, as a function of ζ in the model's units.</summary>
internal sealed class WaveProfile
{
    // A crest reaches this part of the wave's height. It is apart from the next if the wave between them falls to this part of the lower
    // one.
    private const double LowestCrest = 0.25, Separating = 0.5;

    // In scaled units: the extent of a variable that the wave does not move, and the speck that Newton's method leaves of an exact 0.
    private const double LeastExtent = 1e-9, Speck = 1e-15;

    // As parts of the length: how closely an edge is placed, and a peak, whose height errs by the square of that.
    private const double EdgePrecision = 1e-13, PeakPrecision = 1e-9;

    private readonly double[] tailRates = [];

    public WaveProfile(CurvePoint source, int lead)
    {
        (Source, System) = (source, (OrbitSystem)source.System);
        Length = System.Duration(source.U);
        (double Low, double High)[] ranges = [.. Enumerable.Range(0, System.Field.Dimension).Select(i => System.Extent(source.U, i))];
        Extents = [.. ranges.Zip(System.Field.Scales, (range, scale) => scale * Math.Max(range.High - range.Low, LeastExtent))];
        if (System is ConnectionSystem connection)
        {
            double[][] ends = [connection.EquilibriumAt(source.U), connection.EquilibriumAt(source.U, atEnd: true)];
            Ends = Array.ConvertAll(ends, end => Tidied(System.Field, end));
            // Not from the field, whose work space another thread may be using for another wave of the branch.
            Model model = System.Field.ModelAt(source.U);
            Complex[][] rates = Array.ConvertAll(Ends, end => model.Eigenvalues(end));
            tailRates = [rates[0][connection.UnstableAtStart - 1].Real, rates[1][connection.UnstableAtEnd].Real];
        }
        // With the start at 0 for now, find the last passage through half the height, and the one before it.
        double[] z = Refined(TimeMesh.Stages * Intervals);
        double[] values = Array.ConvertAll(z, position => At(position)[lead]);
        double ground = Ends is [_, var ahead] ? ahead[lead] : values.Min();
        double[] all = [.. values, .. Ends.Select(end => end[lead])];
        double peak = all.MaxBy(value => Math.Abs(value - ground));
        Height = Extreme(all.Max(), 1) - Extreme(all.Min(), -1);
        HalfHeight = (ground + peak) / 2;
        // A train's period may start on a crest, so its count goes round from the deepest trough.
        int trough = Array.IndexOf(values, ground);
        double[] inOrder = Ends.Length == 0 ? [.. values[trough..], .. values[..trough], ground] : values;
        Crests = CountCrests(inOrder.Select(value => (value - ground) / (peak - ground)));
        int[] passages = [.. Enumerable.Range(1, z.Length - 1).Where(k => values[k - 1] < HalfHeight != values[k] < HalfHeight)];
        double Passage(int k) => Roots.Between(
            position => At(position)[lead] - HalfHeight, z[k - 1], values[k - 1] - HalfHeight, z[k], values[k] - HalfHeight,
            EdgePrecision * Length);
        int leading = Array.FindLastIndex(passages, k => (values[k] - HalfHeight) * (peak - ground) <= 0);
        double edge = leading < 0 ? 0 : Passage(passages[leading]);
        Width = passages.Length < 2 ? 0 : (edge - Passage(passages[(leading + passages.Length - 1) % passages.Length]) + Length) % Length;
        Start = -edge;

        // A peak lies where the slope changes sign, beside the sample that comes nearest it.
        double Extreme(double sample, int sign)
        {
            int k = Array.IndexOf(values, sample);
            if (k <= 0 || k == z.Length - 1)
            {
                return sample;
            }
            double Slope(double position) => At(position)[lead + 1];
            (double before, double after) = (Slope(z[k - 1]), Slope(z[k + 1]));
            bool isPeak = sign * before > 0 && sign * after < 0;
            return isPeak ? At(Roots.Between(Slope, z[k - 1], before, z[k + 1], after, PeakPrecision * Length))[lead] : sample;
        }
    }

    public CurvePoint Source { get; }

    public OrbitSystem System { get; }

    /// <summary>The equilibria behind and ahead; none for a train.</summary>
    public double[][] Ends { get; } = [];

    public double Start { get; }

    public double Length { get; }

    public double Width { get; }

    public double Height { get; }

    public double HalfHeight { get; }

    public int Crests { get; }

    /// <summary>How far each variable ranges.</summary>
    public double[] Extents { get; }

    public int Intervals => System.Mesh.Intervals;

    /// <summary>A scaled equilibrium in the model's units.</summary>
    public static double[] Tidied(ScaledField field, double[] equilibrium) =>
        field.Unscaled(Array.ConvertAll(equilibrium, value => Math.Abs(value) < Speck ? 0 : value));

    /// <summary>At least this many intervals, spread as those of the collocation are.</summary>
    public double[] Refined(int intervals) =>
        Array.ConvertAll(TimeMesh.Like(1, System.Mesh.Knots, intervals).Knots, fraction => Start + fraction * Length);

    /// <summary>Past the computed stretch a train repeats, and a tail goes on decaying at its slowest rate.</summary>
    public double[] At(double position)
    {
        double fraction = (position - Start) / Length;
        double inside = Ends.Length == 0 ? fraction - Math.Floor(fraction) : Math.Clamp(fraction, 0, 1);
        double[] state = new double[System.Field.Dimension];
        System.Mesh.ShapeOf(Source.U)(inside, state);
        state = System.Field.Unscaled(state);
        int end = fraction < 0 ? 0 : 1;
        return Ends.Length == 0 || fraction == inside
            ? state
            : Ends[end].Plus(Math.Exp(-Math.Abs(tailRates[end] * (fraction - inside) * Length)), state.Plus(-1, Ends[end]));
    }

    private static int CountCrests(IEnumerable<double> heights)
    {
        int crests = 0;
        bool isOnCrest = false;
        // The highest point of the present crest, or the lowest of the present trough.
        double extreme = 0;
        foreach (double height in heights)
        {
            bool turns = isOnCrest ? height < Separating * extreme : height > LowestCrest && Separating * height > extreme;
            if (turns)
            {
                crests += isOnCrest ? 1 : 0;
                isOnCrest = !isOnCrest;
                extreme = height;
            }
            extreme = isOnCrest ? Math.Max(extreme, height) : Math.Min(extreme, height);
        }
        return crests;
    }
}
