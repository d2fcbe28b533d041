namespace Pacemaker.Solutions;

/// <summary>A scaled state and the free parameters at which the rates vanish, and whether the Jacobian is regular there.</summary>
internal readonly record struct Root(double[] Point, bool IsSimple);

/// <summary>Newton's method with bounded steps, for an equilibrium from a rough guess.</summary>
internal sealed class RootFinder(ScaledField scaled)
{
    /// <summary>A scaled state beyond this counts as infinite.</summary>
    public const double Farthest = 1e9;

    private const int MostIterations = 50;

    /// <summary>A step this small has converged. One below <see cref="RoundingStep"/> has too, once the steps stop shrinking.</summary>
    private const double ConvergedStep = 1e-9, RoundingStep = 1e-7;

    /// <summary>At a multiple root each step is at least half the last, and at a simple one far less.</summary>
    private const double QuadraticRatio = 0.1;

    /// <summary>A longer step may land beside a root by chance.</summary>
    private const double ShortStep = 0.05;

    private readonly int n = scaled.Dimension;
    private readonly DenseLu lu = new(scaled.Dimension);

    /// <summary>Newton's step, then the root's drift with the first free parameter.</summary>
    private readonly double[] steps = new double[2 * scaled.Dimension];

    /// <summary>The root that a start leads to, which it overwrites.</summary>
    /// <param name="u">The start.</param>
    /// <param name="parameterMoves">If so, the steps are the shortest that serve.</param>
    /// <param name="known">Roots found before. The iteration ends as soon as it is plainly converging to one.</param>
    public Root? Converge(double[] u, bool parameterMoves = false, params ReadOnlySpan<Root> known)
    {
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (!Linearise(u))
            {
                return IsSingularRoot(u, previous) ? new Root(u, IsSimple: false) : null;
            }
            ReadOnlySpan<double> drift = steps.AsSpan(n);
            double shift = parameterMoves ? -Vectors.Dot(drift, steps) / (1 + Vectors.Dot(drift, drift)) : 0;
            double size = Math.Abs(shift);
            for (int i = 0; i < n; i++)
            {
                steps[i] += parameterMoves ? shift * drift[i] : 0;
                size = double.MaxNative(size, Math.Abs(steps[i]) / double.MaxNative(1, Math.Abs(u[i])));
            }
            const double LeastBound = 0.4, BoundStep = 0.3;
            // A bound that varies breaks the cycles that Newton's method falls into on a sigmoid.
            double damping = double.MinNative(1, (LeastBound + BoundStep * (iteration % 4)) / size);
            u.AddScaled(damping, steps.AsSpan(0, n));
            u[n] += damping * shift;
            if (!(Vectors.Dot(u, u) < Farthest * Farthest))
            {
                return null;
            }
            if (size < ConvergedStep || (size < RoundingStep && size > previous))
            {
                return new Root(scaled.Wrap(u), IsSimple: size < QuadraticRatio * previous && Attracts(u));
            }
            foreach (Root root in size < ShortStep ? known : [])
            {
                if (root.IsSimple && Vectors.Distance(u, root.Point) < QuadraticRatio * size)
                {
                    return root;
                }
            }
            previous = size;
        }
        return null;
    }

    /// <summary>Newton's full step from a point. Null where the Jacobian is singular.</summary>
    public double[]? StepFrom(double[] u) => Linearise(u) ? steps[..n] : null;

    /// <summary>Far away, rates underflow to zero at no root. So it must be the model's own state, or have been approached.</summary>
    private bool IsSingularRoot(double[] u, double lastStep)
    {
        const double Approached = 1e-3;
        bool isInitial = u.AsSpan(0, n).SequenceEqual(scaled.Scaled(scaled.Model.InitialState.ToArray()));
        return (isInitial || lastStep < Approached) && Array.TrueForAll(scaled.RatesAt(u), rate => rate == 0);
    }

    private bool Linearise(double[] u)
    {
        scaled.Budget.Spend(DenseLu.Cost(n));
        scaled.Evaluate(u);
        for (int i = 0; i < n; i++)
        {
            steps[i] = -scaled.Rate(i);
            steps[n + i] = -scaled.Slope(i, n);
        }
        scaled.CopySlopes(lu.Matrix, n);
        return lu.FactorAndSolve(steps);
    }

    /// <summary>
    /// Whether Newton's method undoes a small push in each variable, and faster than at a double root. It does not where a rate is zero
    /// only by rounding, as far out on the tail of 1 + tanh.
    /// </summary>
    private bool Attracts(double[] root)
    {
        const double Push = 1e-8, Remainder = 0.03;
        const int MostSteps = 3;
        double[] pushed = [.. root];
        for (int i = 0; i < n; i++)
        {
            // Unequal pushes, since a symmetric model may not feel equal ones.
            pushed[i] += Push * (1 + Math.Abs(root[i])) / (1 + 0.1 * (i % 7));
        }
        for (int step = 0; step < MostSteps && Linearise(pushed); step++)
        {
            if (Vectors.Gap(pushed.AddScaled(1, steps.AsSpan(0, n)), root) < Remainder * Push)
            {
                return true;
            }
        }
        return false;
    }
}
