using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>
/// The normal form G of a cycle's Poincare map on its centre manifold, by the parameterisation method. The orbit x(s; w) that starts at the
/// point w of that manifold obeys x' = T(w) f(x) and ends at x(0; G(w)). Each Taylor coefficient of x then solves one linear equation along
/// the cycle, and whatever it cannot absorb is a resonant term of G.
/// Only signs and ratios of the coefficients are independent of the coordinates.
/// </summary>
internal sealed class ReturnMapSeries
{
    private const int Stages = TimeMesh.Stages;

    /// <summary>The equations are solved by stepping round the cycle, which loses this factor in accuracy.</summary>
    private const double MostGrowth = 1e9;

    /// <summary>If stepping round the cycle misses the critical multiplier by this much, it gives no coefficient either.</summary>
    private const double LargestMiss = 0.02;

    private readonly ScaledField field;
    private readonly TimeMesh mesh;
    private readonly double[] u;
    private readonly int n;
    private readonly double period;
    private readonly DenseLu[] intervals;

    /// <summary>Where each variable lies in the orbit's vector, and its rate, by interval, then by Gauss point, then by variable.</summary>
    private readonly int[] places;
    private readonly double[] rates;

    /// <summary>The unit direction of the flow at the start. The section is normal to it.</summary>
    private readonly Complex[] flow;
    private readonly double speed;

    /// <summary>How far along the flow a unit of each variable ends, after one period.</summary>
    private readonly Complex[] advances;

    /// <summary>The linearised Poincare map, row by row.</summary>
    private readonly double[] linear;

    private readonly Dictionary<(int A, int B), Term> terms = [];

    /// <summary>
    /// One Taylor coefficient: of the state at the start and at each Gauss point, and of the relative change in the time of return.
    /// </summary>
    private sealed record Term(Complex[] Start, Complex[] AtPoints, Complex Delay);

    public ReturnMapSeries(CurvePoint cycle)
    {
        var system = (OrbitSystem)cycle.System;
        (field, n, period) = (system.Field, system.Mesh.Dimension, system.Duration(cycle.U));
        (mesh, u) = LinearisedFlow.Resolved(system, cycle.U);
        places = new int[Stages * n * mesh.Intervals];
        rates = new double[places.Length];
        field.Collocation.EvaluateStages(mesh, u);
        intervals = [.. Enumerable.Range(0, mesh.Intervals).Select(Factor)];
        double[] velocity = field.RatesAt([.. mesh.StateAtKnot(u, 0), .. cycle.Place]);
        (flow, speed) = (velocity.Normalised().AsComplex(), Vectors.Norm(velocity));
        Complex[][] ends = [.. Enumerable.Range(0, n).Select(i => Propagate(Vectors.Axis(n, i).AsComplex(), null).End)];
        advances = Array.ConvertAll(ends, end => Vectors.Dot(flow, end));
        linear = Eigen.Transposed([.. ends.SelectMany(end => InSection(end).Real())]);
        field.Budget.Spend(mesh.Intervals * (DenseLu.Cost(Stages * n) + 100.0 * n * n * (n + 12)));
    }

    /// <summary>After an expansion, the mean square along the cycle of the change that a unit of w makes, to first order.</summary>
    public double MeanSquareOfMode => terms[(1, 0)].AtPoints.Sum(value => value.Real * value.Real) / PointCount;

    private int PointCount => Stages * mesh.Intervals;

    /// <summary>The map w -> m w + ... for a simple multiplier m of 1 or -1. Its coefficients are NaN if they cannot be trusted.</summary>
    public Jet OnLine(int multiplier, int degree)
    {
        Jet[] map = [new Jet(degree) { [1, 0] = multiplier }];
        return Expand([Eigen.Vector(linear, multiplier)], map, (a, _, _) => multiplier == 1 || a % 2 == 1)[0];
    }

    /// <summary>
    /// The map w -> m w + ...
    /// in w and its conjugate, for a complex multiplier m that is a root of unity of this order, or of none if that is 0.
    /// </summary>
    public Jet OnCircle(Complex multiplier, int order, int degree)
    {
        Complex[] q = Eigen.Vector(linear, multiplier);
        Jet[] map = [new Jet(degree) { [1, 0] = multiplier }, new Jet(degree) { [0, 1] = Complex.Conjugate(multiplier) }];
        bool IsResonant(int a, int b, int component)
        {
            int turns = component == 0 ? a - b - 1 : b - a - 1;
            return (order == 0 ? turns : turns % order) == 0;
        }
        return Expand([q, q.Conjugate()], map, IsResonant)[0];
    }

    /// <summary>The map (w1, w2) -> (m w1 + w2, m w2) + ... for a double multiplier m of 1 or -1.</summary>
    public Jet[] OnJordanBlock(int multiplier, int degree)
    {
        Complex[] first = Eigen.Vector(linear, multiplier);
        Complex[] border = InSection(Vectors.Generic(n).AsComplex());
        Complex[] second = Eigen.SolveShifted(linear, multiplier, [.. first.Select(x => -x), 0], border)[..n];
        Jet[] map = [new Jet(degree) { [1, 0] = multiplier, [0, 1] = 1 }, new Jet(degree) { [0, 1] = multiplier }];
        return Expand([first, second], map, (a, b, _) => multiplier == 1 || (a + b) % 2 == 1);
    }

    private Jet[] Expand(Complex[][] basis, Jet[] map, Func<int, int, int, bool> isResonant)
    {
        int highest = map[0].Degree;
        double miss = Eigen.Values(linear).Min(value => (value - map[0][1, 0]).Magnitude);
        bool isTrusted = Vectors.Norm(linear) < MostGrowth && miss < LargestMiss;
        terms.Clear();
        foreach ((int k, Complex[] direction) in basis.Index())
        {
            terms[(1 - k, k)] = Complete(direction, new Complex[places.Length], forcedEnd: new Complex[n]);
        }
        for (int degree = 2; degree <= highest; degree++)
        {
            (int A, int B)[] exponents = [.. Jet.Exponents(degree).Where(exponent => basis.Length == 2 || exponent.B == 0)];
            // In a Jordan block each term acts on the others of its degree.
            bool feedsOthers = degree < highest || map[0][0, 1] != 0;
            Complex[][] forcings = basis.Length == 1 && highest <= 3 ? [ForcingOnLine(degree)] : Forcings(degree, exponents);
            foreach (((int a, int b), Complex[] forcing) in exponents.Zip(forcings))
            {
                int[] resonant = [.. Enumerable.Range(0, basis.Length).Where(component => isResonant(a, b, component))];
                if (resonant.Length == 0 && !feedsOthers)
                {
                    continue;
                }
                Complex shift = Complex.Pow(map[0][1, 0], a) * Complex.Pow(map[^1][0, 1] == 0 ? 1 : map[^1][0, 1], b);
                Complex[] forcedEnd = Propagate(new Complex[n], forcing).End;
                Complex[] mismatch = InSection(forcedEnd).Plus(-1, Composed(map, a, b));
                Complex[][] borders = [.. resonant.Select(k => basis[k])];
                Complex[] solution = Eigen.SolveShifted(linear, shift, [.. mismatch, .. new Complex[resonant.Length]], borders);
                foreach ((int k, int component) in resonant.Index())
                {
                    map[component][a, b] = isTrusted ? solution[n + k] : Complex.NaN;
                }
                if (feedsOthers)
                {
                    terms[(a, b)] = Complete(solution[..n], forcing, forcedEnd);
                }
            }
        }
        return map;
    }

    /// <summary>One coefficient of x(0; G(w)), from the terms known so far.</summary>
    private Complex[] Composed(Jet[] map, int a, int b)
    {
        var sum = new Complex[n];
        foreach (((int first, int second), Term term) in terms)
        {
            Jet power = new Jet(map[0].Degree).SetConstant(1);
            for (int k = 0; k < first + second; k++)
            {
                power = new Jet(power.Degree).SetProduct(power, map[k < first ? 0 : 1]);
            }
            sum = sum.Plus(power[a, b], term.Start);
        }
        return sum;
    }

    /// <summary>For each exponent, what the lower terms contribute to that coefficient of T(w) f(x) / T, at each Gauss point.</summary>
    private Complex[][] Forcings(int degree, (int A, int B)[] exponents)
    {
        JetRates jets = field.Jets(degree).At(u);
        Jet pace = new Jet(degree).SetConstant(1), product = new(degree);
        foreach (((int a, int b), Term term) in terms)
        {
            pace[a, b] = term.Delay;
        }
        Complex[][] forcings = Array.ConvertAll(exponents, _ => new Complex[places.Length]);
        for (int point = 0; point < PointCount; point++)
        {
            for (int i = 0; i < n; i++)
            {
                jets.State[i].SetConstant(u[places[point * n + i]]);
                foreach (((int a, int b), Term term) in terms)
                {
                    jets.State[i][a, b] = term.AtPoints[point * n + i];
                }
            }
            Jet[] series = jets.Evaluate();
            for (int i = 0; i < n; i++)
            {
                product.SetProduct(pace, series[i]);
                for (int k = 0; k < exponents.Length; k++)
                {
                    forcings[k][point * n + i] = product[exponents[k].A, exponents[k].B];
                }
            }
        }
        return forcings;
    }

    /// <summary>
    /// The same for one real variable and up to the third degree, by differences of the compiled Jacobian along x + w x1 + w^2 x2.
    /// That is good to about six digits and thirty times quicker, which matters for a test that runs at every step.
    /// </summary>
    private Complex[] ForcingOnLine(int degree)
    {
        const double Displacement = 1e-4, Vanishing = 1e-100;
        (Term first, Term? second) = (terms[(1, 0)], terms.GetValueOrDefault((2, 0)));
        double[] x1 = first.AtPoints.Real(), x2 = second?.AtPoints.Real() ?? new double[x1.Length];
        double Reach(int point) => Vectors.Norm(x1.AsSpan(point * n, n)) + Math.Sqrt(Vectors.Norm(x2.AsSpan(point * n, n)));
        double[] steps = [.. Enumerable.Range(0, PointCount).Select(point => Displacement / (Reach(point) + Vanishing))];
        double[] Derivative(int side)
        {
            double[] moved = [.. u], direction = new double[x1.Length], derivative = new double[x1.Length];
            for (int k = 0; k < x1.Length; k++)
            {
                double w = side * steps[k / n];
                moved[places[k]] += w * (x1[k] + w * x2[k]);
                direction[k] = x1[k] + 2 * w * x2[k];
            }
            field.Collocation.EvaluateStages(mesh, moved);
            for (int i = 0; i < n; i++)
            {
                foreach (int j in field.Dependencies[i].Where(j => j < n))
                {
                    ReadOnlySpan<double> slopes = field.Slopes(i, j);
                    for (int k = 0; k < x1.Length; k += n)
                    {
                        derivative[k + i] += slopes[places[k] - mesh.Intervals] * direction[k + j];
                    }
                }
            }
            return derivative;
        }
        (double[] behind, double[] here, double[] ahead) = (Derivative(-1), Derivative(0), Derivative(1));
        Complex Coefficient(double f1, int k)
        {
            double step = steps[k / n];
            double f2 = (ahead[k] - behind[k]) / (4 * step), f3 = (ahead[k] - 2 * f1 + behind[k]) / (6 * step * step);
            return degree == 2 ? f2 + first.Delay * f1 : f3 + first.Delay * f2 + second!.Delay * f1;
        }
        return [.. here.Select(Coefficient)];
    }

    /// <summary>The term with this start and forcing, delayed so that it ends in the section too.</summary>
    private Term Complete(Complex[] start, Complex[] forcing, Complex[] forcedEnd)
    {
        Complex delay = -(Vectors.Dot(advances, start) + Vectors.Dot(flow, forcedEnd)) / (period * speed);
        Complex[] delayed = [.. forcing];
        for (int k = 0; k < delayed.Length; k++)
        {
            delayed[k] += delay * rates[k];
        }
        return new Term(start, Propagate(start, delayed).AtPoints, delay);
    }

    private Complex[] InSection(Complex[] vector) => vector.Plus(-Vectors.Dot(flow, vector), flow);

    /// <summary>Solves x' = T (f_x x + forcing) round the cycle by Gauss collocation.</summary>
    private (Complex[] End, Complex[] AtPoints) Propagate(Complex[] start, Complex[]? forcing)
    {
        int size = Stages * n;
        Complex[] state = [.. start], atPoints = new Complex[places.Length];
        double[] real = new double[size], imaginary = new double[size];
        for (int j = 0; j < mesh.Intervals; j++)
        {
            for (int k = 0; k < size; k++)
            {
                Complex push = period * mesh.Width(j) * (forcing?[j * size + k] ?? 0);
                Complex side = push - TimeMesh.Differentiation[k / n + 1][0] * state[k % n];
                (real[k], imaginary[k]) = (side.Real, side.Imaginary + 0.0);
            }
            intervals[j].Solve(real);
            if (imaginary.AsSpan().ContainsAnyExcept(0))
            {
                intervals[j].Solve(imaginary);
            }
            for (int i = 0; i < n; i++)
            {
                state[i] *= TimeMesh.AtRightEnd[0];
            }
            for (int k = 0; k < size; k++)
            {
                atPoints[j * size + k] = new Complex(real[k], imaginary[k]);
                state[k % n] += TimeMesh.AtRightEnd[k / n + 1] * atPoints[j * size + k];
            }
        }
        return (state, atPoints);
    }

    private DenseLu Factor(int interval)
    {
        var lu = new DenseLu(Stages * n);
        for (int stage = 0; stage < Stages; stage++)
        {
            int at = stage * mesh.Intervals + interval;
            for (int i = 0; i < n; i++)
            {
                int entry = (interval * Stages + stage) * n + i;
                places[entry] = mesh.Index(i, stage + 1, interval);
                rates[entry] = field.Rates(i)[at];
                for (int l = 0; l < Stages; l++)
                {
                    lu[stage * n + i, l * n + i] = TimeMesh.Differentiation[stage + 1][l + 1];
                }
                for (int k = 0; k < n; k++)
                {
                    lu[stage * n + i, stage * n + k] -= period * mesh.Width(interval) * field.Slopes(i, k)[at];
                }
            }
        }
        lu.Factor();
        return lu;
    }
}
