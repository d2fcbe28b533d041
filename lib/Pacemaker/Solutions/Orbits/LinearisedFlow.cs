using Lanes = System.Numerics.Vector<double>;
using Simd = System.Numerics.Vector;

namespace Pacemaker.Solutions;

/// <summary>How an orbit carries its neighbours from knot to knot. Making one leaves its maps in the field's collocation.</summary>
/// <param name="Field">The orbit's field.</param>
/// <param name="Mesh">One that is fine enough for the neighbours. The orbit's own may not resolve their growth and decay.</param>
/// <param name="U">The orbit on that mesh.</param>
/// <param name="Lengths">Each interval in its fastest time scales.</param>
internal sealed record LinearisedFlow(ScaledField Field, TimeMesh Mesh, double[] U, double[] Lengths)
{
    /// <summary>The most parts into which an interval is split.</summary>
    private const int MostPieces = 12;

    /// <summary>
    /// Where an interval is longer than this many times the fastest time scale, Gauss's method no longer damps what decays.
    /// </summary>
    private const double Stiff = 8;

    /// <summary>The flow on a mesh that resolves growth and decay alike, with each interval in at least so many pieces.</summary>
    public static LinearisedFlow Along(OrbitSystem system, double[] u, int fewestPieces = 1) =>
        On(system, u, Array.ConvertAll(TimeScales(system, u).Fastest, length => Math.Clamp(length, fewestPieces, MostPieces)));

    /// <summary>The orbit on a mesh that resolves growth, and keeps decay from being <see cref="Stiff"/>.</summary>
    public static (TimeMesh Mesh, double[] U) Resolved(OrbitSystem system, double[] u) =>
        Split(system, u, PiecesForGrowth(TimeScales(system, u), MostPieces));

    /// <summary>
    /// The flow on a mesh that resolves growth, and keeps decay from being stiff. Where that is costly, two that leave it stiff come first.
    /// </summary>
    public static IEnumerable<LinearisedFlow> Refining(OrbitSystem system, double[] u)
    {
        (double[] Fastest, double[] Growth) scales = TimeScales(system, u);
        double[] whole = PiecesForGrowth(scales, 1), halved = PiecesForGrowth(scales, 2), finest = PiecesForGrowth(scales, MostPieces);
        double[][] meshes = whole.Sum() + halved.Sum() < finest.Sum() / 2 ? [whole, halved, finest] : [finest];
        return meshes.Select(pieces => On(system, u, pieces));
    }

    /// <summary>The flow's direction at each knot but the last, one after another.</summary>
    public double[] Directions()
    {
        int n = Mesh.Dimension;
        double[] directions = new double[n * Mesh.Intervals];
        Field.Collocation.EvaluateNodes(Mesh, U, first: 0, count: 1);
        Field.Budget.Spend(Mesh.Intervals * (100 + (0.2 * n + 8) * n * n));
        // Under a forcing the planes of equal phase serve, also where the forcing jumps and the flow has no one direction.
        for (int i = Field.Model.IsForced ? n - 1 : 0; i < n; i++)
        {
            ReadOnlySpan<double> rates = Field.Rates(i);
            for (int knot = 0; knot < rates.Length; knot++)
            {
                directions[knot * n + i] = rates[knot];
            }
        }
        return directions;
    }

    private static double[] PiecesForGrowth((double[] Fastest, double[] Growth) scales, int mostForDecay)
    {
        const double Margin = 1.5;
        double[] pieces = new double[scales.Fastest.Length];
        for (int j = 0; j < pieces.Length; j++)
        {
            double forGrowth = double.MinNative(scales.Fastest[j], scales.Growth[j]);
            double forDecay = double.MinNative(Margin * scales.Fastest[j] / Stiff, mostForDecay);
            pieces[j] = Math.Clamp(double.MaxNative(forGrowth, forDecay), 1, MostPieces);
        }
        return pieces;
    }

    private static (TimeMesh Mesh, double[] U) Split(OrbitSystem system, double[] u, double[] pieces)
    {
        TimeMesh mesh = system.Mesh;
        double count = pieces.Sum();
        TimeMesh fine = count > mesh.Intervals + 1 ? TimeMesh.Spread(mesh.Dimension, mesh.Knots, pieces, (int)Math.Ceiling(count)) : mesh;
        return Kinks.Resolve(system.Field, fine, fine == mesh ? u : fine.Resample(mesh, u));
    }

    private static LinearisedFlow On(OrbitSystem system, double[] u, double[] pieces)
    {
        (TimeMesh mesh, double[] refined) = Split(system, u, pieces);
        if (mesh != system.Mesh)
        {
            system.Field.Collocation.EvaluateStages(mesh, refined);
        }
        double[] lengths = TimeScales(system.Field, mesh, system.Duration(u)).Fastest;
        system.Field.Collocation.Linearise(mesh, refined, damping: Array.ConvertAll(lengths, length => length > Stiff ? 1.0 : 0));
        return new LinearisedFlow(system.Field, mesh, refined, lengths);
    }

    private static (double[] Fastest, double[] Growth) TimeScales(OrbitSystem system, double[] u)
    {
        system.Field.Collocation.EvaluateStages(system.Mesh, u);
        return TimeScales(system.Field, system.Mesh, system.Duration(u));
    }

    /// <summary>
    /// For each interval, its duration times about the largest eigenvalue, and times about the fastest growth. A variable grows by its own
    /// slope and by each loop through another, which counts for less the sooner that other decays.
    /// So a quick buffer is not taken for growth.
    /// They come from the stages last evaluated, and do not depend on the variables' scales.
    /// </summary>
    private static (double[] Fastest, double[] Growth) TimeScales(ScaledField field, TimeMesh mesh, double period)
    {
        int count = mesh.Intervals;
        double[] fastest = new double[count], growth = new double[count];
        for (int first = 0; first < count; first += Lanes.Count)
        {
            Lanes duration = period * (new Lanes(mesh.Knots, first + 1) - new Lanes(mesh.Knots, first));
            Lanes Slope(int variable, int unknown) => duration * new Lanes(field.Slopes(variable, unknown)[(count + first)..]);
            Lanes largest = Lanes.Zero, rightmost = Lanes.Zero;
            for (int i = 0; i < mesh.Dimension; i++)
            {
                Lanes rise = Slope(i, i);
                largest = Simd.MaxNative(largest, Simd.Abs(rise));
                foreach (int other in field.Dependencies[i])
                {
                    if (other != i && other < mesh.Dimension)
                    {
                        Lanes loop = Simd.Abs(Slope(i, other) * Slope(other, i)), coupling = Simd.SquareRoot(loop);
                        largest = Simd.MaxNative(largest, coupling);
                        rise += Simd.MinNative(coupling, loop / Simd.MaxNative(Lanes.One, -Slope(other, other)));
                    }
                }
                rightmost = Simd.MaxNative(rightmost, rise);
            }
            largest.CopyTo(fastest, first);
            rightmost.CopyTo(growth, first);
        }
        return (fastest, growth);
    }
}
