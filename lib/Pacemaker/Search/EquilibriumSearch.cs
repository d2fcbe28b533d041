namespace Pacemaker;

/// <summary>Newton's method from many starts, spread over nine decades of distance. The starts are seeded, so every run finds the same roots.</summary>
internal sealed class EquilibriumSearch(ScaledField scaled)
{
    /// <summary>A scaled state beyond this counts as infinite.</summary>
    public const double Farthest = 1e9;

    private const int MostIterations = 50;
    private static readonly double[] Radii = [1, 0.5, 1, 2, 0.1, 1, 4, 0.7, 10, 1, 100, 0.01, 1.5, 1e4, 1, 30, 1e6];

    private readonly int n = scaled.Dimension;
    private readonly DenseLu lu = new(scaled.Dimension);
    private readonly double[] steps = new double[2 * scaled.Dimension];
    private readonly double[] initial = scaled.Scaled(scaled.Model.InitialState.ToArray());
    private int started;

    private Random Random => field ??= new(1);

    /// <summary>So many starts, or fewer for a model of over 30 variables, where each is costly and few would converge.</summary>
    public int Affordable(int starts) => (int)Math.Ceiling(starts * Math.Min(1, 900.0 / (n * n)));

    /// <summary>The distinct roots at one value of the free parameter, each with whether it is a simple root.</summary>
    public List<(double[] Point, bool IsSimple)> At(double parameter, int starts, params double[][] likely)
    {
        var roots = new List<(double[] Point, bool IsSimple)>();
        void Try(double[] start)
        {
            if (Converge(start) is { } root && !roots.Exists(known => IsSame(known, root)))
            {
                roots.Add(root);
            }
        }
        foreach (double[] state in likely.Prepend(initial))
        {
            Try([.. state, parameter]);
        }
        for (int i = 0; i < starts; i++)
        {
            Try(NextStart(parameter));
        }
        // A root between two others may have a very small basin.
        for (int i = 1; i < Math.Min(roots.Count, 12); i++)
        {
            for (int j = 0; j < i; j++)
            {
                Try(Between(roots[i].Point, roots[j].Point));
            }
        }
        return roots;
    }

    /// <summary>A root near a random start, with the free parameter moving too. That finds a loop which lies between any sampled values.</summary>
    public double[]? Anywhere() => Converge(NextStart(Random.NextDouble()), parameterMoves: true) is ({ } point, true) ? point : null;

    /// <summary>Newton's method with bounded steps; it overwrites the start. A multiple root shows itself by slow convergence.</summary>
    public (double[] Point, bool IsSimple)? Converge(double[] u, bool parameterMoves = false)
    {
        Work.ThrowIfCancelled();
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (!NewtonStep(u))
            {
                // Far away, rates underflow to zero without there being a root.
                bool isApproached = iteration == 0 ? u.AsSpan(0, n).SequenceEqual(initial) : previous < 1e-3;
                return isApproached && Array.TrueForAll(scaled.RatesAt(u), rate => rate == 0) ? (u, false) : null;
            }
            ReadOnlySpan<double> drift = steps.AsSpan(n);
            double shift = parameterMoves ? -Vectors.Dot(drift, steps) / (1 + Vectors.Dot(drift, drift)) : 0, size = Math.Abs(shift);
            for (int i = 0; i < n; i++)
            {
                steps[i] += parameterMoves ? shift * drift[i] : 0;
                size = Math.Max(size, Math.Abs(steps[i]) / Math.Max(1, Math.Abs(u[i])));
            }
            // A bound that varies breaks the cycles that Newton's method falls into on a sigmoid.
            double damping = Math.Min(1, (0.4 + 0.3 * (iteration % 4)) / size);
            u.AddScaled(damping, steps.AsSpan(0, n))[n] += damping * shift;
            if (!(Vectors.Norm(u) < Farthest))
            {
                return null;
            }
            if (size < 1e-9 || (size < 1e-7 && size > previous))
            {
                return (scaled.Wrap(u), size < 0.1 * previous && Attracts(u));
            }
            previous = size;
        }
        return null;
    }

    private static bool IsSame((double[] Point, bool IsSimple) a, (double[] Point, bool IsSimple) b) =>
        Vectors.Distance(a.Point, b.Point) < 1e-6 * (1 + Vectors.Norm(a.Point));

    /// <summary>Leaves in the work space Newton's step, then the root's drift with the parameter.</summary>
    private bool NewtonStep(double[] u)
    {
        scaled.Evaluate(u);
        for (int i = 0; i < n; i++)
        {
            (steps[i], steps[n + i]) = (-scaled.Rate(i), -scaled.Slope(i, n));
            for (int j = 0; j < n; j++)
            {
                lu[i, j] = scaled.Slope(i, j);
            }
        }
        return lu.FactorAndSolve(steps);
    }

    /// <summary>Halfway between two roots, moved sideways into the curved valley that joins them. From outside it, Newton's method shoots along it.</summary>
    private double[] Between(double[] first, double[] second)
    {
        double[] middle = first.Plus(1, second).Times(0.5), chord = second.Plus(-1, first)[..n];
        for (int round = 0; round < 2 && NewtonStep(middle); round++)
        {
            double[] sideways = steps[..n].AddScaled(-Vectors.Dot(chord, steps) / Vectors.Dot(chord, chord), chord);
            middle.AddScaled(Math.Min(1, 0.3 * Vectors.Norm(chord) / Vectors.Norm(sideways)), sideways);
        }
        return middle;
    }

    /// <summary>Whether one step undoes a small push. It does not where a rate is zero only by rounding, as far out on the tail of 1 + tanh.</summary>
    private bool Attracts(double[] root)
    {
        double push = 1e-8 * Math.Max(1, Vectors.Norm(root.AsSpan(0, n)));
        double[] pushed = [.. root];
        for (int i = 0; i < n; i++)
        {
            pushed[i] += push / (1 + 0.1 * (i % 7));
        }
        return NewtonStep(pushed) && Vectors.Distance(pushed.AddScaled(1, steps.AsSpan(0, n)), root) < 0.05 * push;
    }

    private double[] NextStart(double parameter)
    {
        double radius = Radii[started % Radii.Length];
        double[] start = new double[n + 1];
        for (int i = 0; i < n; i++)
        {
            // Every other start lies near some of the axes, where a population or a species is absent.
            double offset = radius * (2 * Random.NextDouble() - 1) * (started % 2 == 1 && Random.Next(n + 1) == 0 ? 1e-3 : 1);
            // Concentrations and gates are positive, and many models are undefined elsewhere.
            start[i] = (started % 3) switch { 0 => initial[i] + offset, 1 => offset, _ => Math.CopySign(offset, initial[i]) };
        }
        started++;
        start[n] = parameter;
        return start;
    }
}
