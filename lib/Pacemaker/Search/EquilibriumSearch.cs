using System.Runtime.InteropServices;

namespace Pacemaker.Search;

/// <summary>
/// Newton's method from many starts, spread over nine decades of distance. The starts are seeded, so every run finds the same roots.
/// </summary>
/// <param name="scaled">The equations.</param>
/// <param name="seed">Another seed gives other starts.</param>
internal sealed class EquilibriumSearch(ScaledField scaled, int seed = 1)
{
    /// <summary>Roots this close, for their size, are one.</summary>
    private const double Same = 1e-6;

    /// <summary>Starts between roots are tried for the pairs among this many.</summary>
    private const int MostPaired = 12;

    private static readonly double[] Radii = [1, 0.5, 1, 2, 0.1, 1, 4, 0.7, 10, 1, 100, 0.01, 1.5, 1e4, 1, 30, 1e6];

    private readonly int n = scaled.Dimension;
    private readonly RootFinder finder = new(scaled);
    private readonly double[] initial = scaled.Scaled(scaled.Model.InitialState.ToArray());
    private readonly Random random = new(seed);
    private int started;

    public static bool AreSame(double[] a, double[] b) => Vectors.Gap(a, b) < Same;

    /// <summary>So many starts, or fewer for a model of over 30 variables, where each is costly and few would converge.</summary>
    public int Affordable(int starts) => Math.Max(Math.Min(starts, 4), (int)Math.Ceiling(starts * Math.Min(1, 900.0 / (n * n))));

    /// <summary>The distinct roots at one value of the free parameter.</summary>
    public List<Root> At(double parameter, int starts, params double[][] likely)
    {
        var roots = new List<Root>();
        void Try(double[] start)
        {
            Root? found = finder.Converge(start, known: CollectionsMarshal.AsSpan(roots));
            if (found is { } root && !roots.Exists(known => AreSame(known.Point, root.Point)))
            {
                roots.Add(root);
            }
        }
        foreach (double[] state in likely.Prepend(initial).Concat(UniformStates()).Concat(LoneStates(parameter)))
        {
            Try([.. state, parameter]);
        }
        for (int i = 0; i < starts && !scaled.Budget.IsSpent; i++)
        {
            Try(NextStart(parameter));
        }
        // In a switch, what is high in one state is low in the other.
        foreach (Root root in roots.Take(Affordable(MostPaired)).ToArray())
        {
            Try([.. root.Point.Select((level, i) => i < n && IsPositive(i) ? Math.Max(0, 1 - level) : level)]);
        }
        // A root between two others may have a very small basin.
        for (int i = 1; i < Math.Min(roots.Count, Affordable(MostPaired)); i++)
        {
            for (int j = 0; j < i; j++)
            {
                Try(Between(roots[i].Point, roots[j].Point));
            }
        }
        return roots;
    }

    /// <summary>
    /// A root near a random start, with the free parameter moving too. That finds a loop which lies between any sampled values.
    /// </summary>
    public double[]? Anywhere() =>
        finder.Converge(NextStart(random.NextDouble()), parameterMoves: true) is ({ } point, true) ? point : null;

    private bool IsPositive(int variable) => scaled.Physical.Value[variable].Low == 0;

    /// <summary>
    /// In a chain or a network random starts lead nowhere, so these give all the <see cref="Copies"/> of a variable one value.
    /// </summary>
    private IEnumerable<double[]> UniformStates()
    {
        const int Count = 8;
        const double Reach = 1.5;
        int[][] families = Copies.Of(scaled.Model);
        for (int k = 0; k < Count && families.Length > 0; k++)
        {
            double[] state = [.. initial];
            foreach (int[] family in families)
            {
                double value = Reach * random.NextDouble() * (k % 4 == 3 ? -1 : 1);
                Array.ForEach(family, i => state[i] = value);
            }
            yield return state;
        }
    }

    /// <summary>
    /// For each positive variable, the level that it would reach if the others were absent, where that is beyond its typical size.
    /// A gene or a species that loses from the initial state shows nothing of how far it goes when it wins.
    /// </summary>
    private IEnumerable<double[]> LoneStates(double parameter)
    {
        const double Growth = 2;
        double[] empty = [.. initial.Select((value, i) => IsPositive(i) ? 0 : value), parameter];
        foreach (int i in Enumerable.Range(0, n).Where(IsPositive).Take(MostPaired))
        {
            double[] point = [.. empty];
            point[i] = Growth;
            while (scaled.RatesAt(point)[i] > 0 && point[i] < RootFinder.Farthest)
            {
                point[i] *= Growth;
            }
            if (point[i] is > Growth and < RootFinder.Farthest)
            {
                yield return point[..n];
            }
        }
    }

    /// <summary>
    /// Halfway between two roots, moved sideways into the curved valley that joins them. From outside it, Newton's method shoots along
    /// it.
    /// </summary>
    private double[] Between(double[] first, double[] second)
    {
        const double FurthestSideways = 0.3;
        double[] middle = first.Plus(1, second).Times(0.5), chord = second.Plus(-1, first)[..n];
        for (int round = 0; round < 2 && finder.StepFrom(middle) is { } step; round++)
        {
            double[] sideways = step.Plus(-Vectors.Dot(chord, step) / Vectors.Dot(chord, chord), chord);
            middle.AddScaled(Math.Min(1, FurthestSideways * Vectors.Norm(chord) / Vectors.Norm(sideways)), sideways);
        }
        return middle;
    }

    private double[] NextStart(double parameter)
    {
        const double NearAxis = 1e-3;
        double radius = Radii[started % Radii.Length];
        double[] start = new double[n + 1];
        for (int i = 0; i < n; i++)
        {
            double offset = radius * (2 * random.NextDouble() - 1);
            // Every other start lies near some of the axes, where a population or a species is absent.
            offset *= started % 2 == 1 && random.Next(n + 1) == 0 ? NearAxis : 1;
            // Concentrations and gates are positive, and many models are undefined elsewhere.
            start[i] = (started % 3) switch { 0 => initial[i] + offset, 1 => offset, _ => Math.CopySign(offset, initial[i]) };
        }
        started++;
        start[n] = parameter;
        return start;
    }
}
