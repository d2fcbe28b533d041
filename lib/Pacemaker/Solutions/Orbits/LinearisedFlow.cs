using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>How an orbit carries its neighbours from knot to knot, on a mesh that is fine enough for them.</summary>
internal static class LinearisedFlow
{
    /// <summary>The most parts into which an interval is split.</summary>
    private const int MostPieces = 12;

    /// <summary>Where an interval is longer than this many times the fastest time scale, Gauss's method no longer damps what decays.</summary>
    private const double Stiff = 8;

    /// <summary>
    /// A mesh that resolves the orbit may not resolve its neighbours' growth and decay. This splits the intervals that are long
    /// for the local eigenvalues, and each into at least <paramref name="fewestPieces"/>.
    /// </summary>
    /// <remarks>Where <paramref name="resolvesDecay"/> is false, fast decay is only kept from being <see cref="Stiff"/>.</remarks>
    public static (TimeMesh Mesh, double[] U) Resolved(OrbitSystem system, double[] u, int fewestPieces = 1, bool resolvesDecay = true)
    {
        const double Margin = 1.5;
        (ScaledField field, TimeMesh mesh) = (system.Field, system.Mesh);
        field.Collocation.EvaluateStages(mesh, u);
        (double[] pieces, double[] growth) = TimeScales(field, mesh, system.Duration(u));
        for (int j = 0; j < mesh.Intervals; j++)
        {
            double wanted = resolvesDecay ? pieces[j] : Math.Max(Math.Min(pieces[j], growth[j]), Margin * pieces[j] / Stiff);
            pieces[j] = Math.Clamp(wanted, fewestPieces, Math.Max(MostPieces, fewestPieces));
        }
        TimeMesh fine = pieces.Sum() > mesh.Intervals + 1 ? TimeMesh.Spread(mesh.Dimension, mesh.Knots, pieces, (int)Math.Ceiling(pieces.Sum())) : mesh;
        return Kinks.Resolve(field, fine, fine == mesh ? u : fine.Resample(mesh, u));
    }

    /// <summary>The linearised flow from each knot to the next, on the <see cref="Resolved"/> mesh.</summary>
    public static (TimeMesh Mesh, double[] U, double[][] Maps) Transfers(OrbitSystem system, double[] u, int fewestPieces)
    {
        (TimeMesh mesh, double[] refined, _) = Along(system, u, fewestPieces, resolvesDecay: true);
        return (mesh, refined, [.. Enumerable.Range(0, mesh.Intervals).Select(j => system.Field.Collocation.KnotMap(j).ToArray())]);
    }

    /// <summary>Leaves the linearised flow in the field's collocation. Gives the mesh, the orbit on it, and each interval in its fastest time scales.</summary>
    public static (TimeMesh Mesh, double[] U, double[] Lengths) Along(OrbitSystem system, double[] u, int fewestPieces, bool resolvesDecay)
    {
        (TimeMesh mesh, double[] refined) = Resolved(system, u, fewestPieces, resolvesDecay);
        if (mesh != system.Mesh)
        {
            system.Field.Collocation.EvaluateStages(mesh, refined);
        }
        double[] lengths = TimeScales(system.Field, mesh, system.Duration(u)).Fastest;
        system.Field.Collocation.Linearise(mesh, refined, damping: Array.ConvertAll(lengths, length => length > Stiff ? 1.0 : 0));
        return (mesh, refined, lengths);
    }

    /// <summary>The flow's direction at each knot but the last, one after another.</summary>
    public static double[] Directions(ScaledField field, TimeMesh mesh, double[] u)
    {
        int n = mesh.Dimension;
        double[] directions = new double[n * mesh.Intervals];
        field.Collocation.EvaluateNodes(mesh, u, first: 0, count: 1);
        field.Budget.Spend(mesh.Intervals * (100 + (0.2 * n + 8) * n * n));
        // Under a forcing the planes of equal phase serve, also where the forcing jumps and the flow has no one direction.
        for (int i = field.Model.IsForced ? n - 1 : 0; i < n; i++)
        {
            ReadOnlySpan<double> rates = field.Rates(i);
            for (int knot = 0; knot < rates.Length; knot++)
            {
                directions[knot * n + i] = rates[knot];
            }
        }
        return directions;
    }

    /// <summary>
    /// For each interval, its duration times about the largest eigenvalue, and times a bound in Gershgorin's manner on the fastest growth.
    /// They come from the stages last evaluated, and do not depend on the variables' scales.
    /// </summary>
    private static (double[] Fastest, double[] Growth) TimeScales(ScaledField field, TimeMesh mesh, double period)
    {
        int count = mesh.Intervals;
        double[] fastest = new double[count], growth = new double[count];
        for (int first = 0; first < count; first += Vector<double>.Count)
        {
            Vector<double> Slope(int variable, int unknown) => new(field.Slopes(variable, unknown)[(count + first)..]);
            Vector<double> largest = Vector<double>.Zero, rightmost = Vector<double>.Zero;
            for (int i = 0; i < mesh.Dimension; i++)
            {
                Vector<double> disc = Slope(i, i);
                largest = Vector.MaxNative(largest, Vector.Abs(disc));
                foreach (int other in field.Dependencies[i])
                {
                    if (other != i && other < mesh.Dimension)
                    {
                        Vector<double> coupling = Vector.SquareRoot(Vector.Abs(Slope(i, other) * Slope(other, i)));
                        largest = Vector.MaxNative(largest, coupling);
                        disc += coupling;
                    }
                }
                rightmost = Vector.MaxNative(rightmost, disc);
            }
            Vector<double> duration = period * (new Vector<double>(mesh.Knots, first + 1) - new Vector<double>(mesh.Knots, first));
            (duration * largest).CopyTo(fastest, first);
            (duration * rightmost).CopyTo(growth, first);
        }
        return (fastest, growth);
    }
}
