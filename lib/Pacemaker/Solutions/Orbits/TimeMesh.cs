namespace Pacemaker.Solutions;

/// <summary>A curve in state space over the times 0 to 1.</summary>
internal delegate void Shape(double time, Span<double> state);

/// <summary>
/// A mesh on the times 0 to 1, and the layout of a piecewise quartic orbit on it. Each interval holds the values at its left end and at its four
/// Gauss points. A vector stores them by variable, then by node, then by interval, which suits SIMD across intervals;
/// then the final state; then any further unknowns.
/// </summary>
internal sealed class TimeMesh(int dimension, double[] knots)
{
    public const int Stages = 4;
    public const int NodeCount = Stages + 1;

    /// <summary>The number of intervals is a multiple of this.</summary>
    public const int Block = 8;

    public const int MostIntervals = 4000;

    public static readonly double[] Nodes = [0, 0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970262];
    public static readonly double[] Quadrature = [0, 0.17392742256872692, 0.32607257743127305, 0.32607257743127305, 0.17392742256872692];

    /// <summary>The leading coefficient of each node's Lagrange polynomial.</summary>
    public static readonly double[] Leading =
        Array.ConvertAll(Nodes, node => 1 / Nodes.Aggregate(1.0, (product, other) => other == node ? product : product * (node - other)));

    /// <summary>Row k holds the derivatives at node k of the Lagrange polynomials.</summary>
    public static readonly double[][] Differentiation = [.. Enumerable.Range(0, NodeCount).Select(DifferentiationRow)];

    /// <summary>The Lagrange polynomials at an interval's right end.</summary>
    public static readonly double[] AtRightEnd = [.. Nodes.Select((node, k) => Nodes.Aggregate(Leading[k], (product, other) => other == node ? product : product * (1 - other)))];

    public int Dimension => dimension;

    public double[] Knots => knots;

    public int Intervals { get; } = knots.Length - 1;

    /// <summary>How many entries of a vector describe the orbit.</summary>
    public int Size => dimension * (NodeCount * Intervals + 1);

    public static TimeMesh Uniform(int dimension, int intervals) => Spread(dimension, [0, 1], [1], intervals);

    /// <summary>A mesh that is dense where these rising times, from 0 to 1, are.</summary>
    public static TimeMesh Like(int dimension, double[] times, int intervals) => Spread(dimension, times, [.. times.Skip(1).Select(_ => 1.0)], intervals);

    /// <summary>A mesh that has all these knots, with its longest intervals halved to fill the last block.</summary>
    public static TimeMesh Through(int dimension, IEnumerable<double> times)
    {
        List<double> knots = [.. times.Order()];
        while ((knots.Count - 1) % Block != 0)
        {
            int longest = Enumerable.Range(1, knots.Count - 1).MaxBy(k => knots[k] - knots[k - 1]);
            knots.Insert(longest, (knots[longest - 1] + knots[longest]) / 2);
        }
        return new TimeMesh(dimension, [.. knots]);
    }

    /// <summary>The five Lagrange polynomials at a fraction of an interval.</summary>
    public static void Basis(double s, Span<double> values)
    {
        double b = s - Nodes[1], c = s - Nodes[2], d = s - Nodes[3], e = s - Nodes[4];
        (values[0], values[1], values[2]) = (Leading[0] * b * c * d * e, Leading[1] * s * c * d * e, Leading[2] * s * b * d * e);
        (values[3], values[4]) = (Leading[3] * s * b * c * e, Leading[4] * s * b * c * d);
    }

    /// <summary>This mesh on each half of the time.</summary>
    public TimeMesh Twice() => new(dimension, [.. knots.Select(time => time / 2), .. knots.Skip(1).Select(time => 0.5 + time / 2)]);

    public double Width(int interval) => knots[interval + 1] - knots[interval];

    public int Index(int variable, int node, int interval) => (variable * NodeCount + node) * Intervals + interval;

    /// <summary>Where the value at a knot is, the last one too.</summary>
    public int KnotIndex(int variable, int knot) => knot < Intervals ? Index(variable, 0, knot) : Size - dimension + variable;

    public double[] StateAtKnot(double[] u, int knot)
    {
        double[] state = new double[dimension];
        for (int i = 0; i < dimension; i++)
        {
            state[i] = u[KnotIndex(i, knot)];
        }
        return state;
    }

    /// <summary>The orbit in a vector as a function of time. It is quickest when called at rising times, and is for one thread.</summary>
    public Shape ShapeOf(double[] u)
    {
        int interval = 0;
        double[] basis = new double[NodeCount];
        return (time, state) =>
        {
            interval = time < knots[interval] ? 0 : interval;
            while (interval < Intervals - 1 && time >= knots[interval + 1])
            {
                interval++;
            }
            Basis((time - knots[interval]) / Width(interval), basis);
            for (int i = 0, at = interval; i < dimension; i++)
            {
                double sum = 0;
                for (int node = 0; node < NodeCount; node++, at += Intervals)
                {
                    sum += basis[node] * u[at];
                }
                state[i] = sum;
            }
        };
    }

    /// <summary>A vector that holds a shape, followed by further unknowns.</summary>
    public double[] Sample(Shape shape, ReadOnlySpan<double> further)
    {
        double[] u = new double[Size + further.Length], state = new double[dimension];
        for (int interval = 0; interval < Intervals; interval++)
        {
            for (int node = 0; node < NodeCount; node++)
            {
                shape(knots[interval] + Nodes[node] * Width(interval), state);
                for (int i = 0; i < dimension; i++)
                {
                    u[Index(i, node, interval)] = state[i];
                }
            }
        }
        shape(1, u.AsSpan(Size - dimension, dimension));
        further.CopyTo(u.AsSpan(Size));
        return u;
    }

    /// <summary>The orbit's derivative at the nodes, as a vector that is otherwise zero.</summary>
    public double[] Derivative(double[] u)
    {
        double[] derivative = new double[u.Length];
        for (int row = 0; row < dimension * NodeCount; row++)
        {
            (int i, int node) = Math.DivRem(row, NodeCount);
            for (int j = 0; j < Intervals; j++)
            {
                double sum = 0;
                for (int l = 0; l < NodeCount; l++)
                {
                    sum += Differentiation[node][l] * u[Index(i, l, j)];
                }
                derivative[row * Intervals + j] = sum / Width(j);
            }
        }
        return derivative;
    }

    /// <summary>The lowest and highest nodal values of one variable.</summary>
    public (double Low, double High) Extent(double[] u, int variable)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (double value in u.AsSpan(Index(variable, 0, 0), NodeCount * Intervals))
        {
            (low, high) = (double.MinNative(low, value), double.MaxNative(high, value));
        }
        return (low, high);
    }

    /// <summary>The orbit's largest extent in any variable.</summary>
    public double Diameter(double[] u) => Enumerable.Range(0, dimension).Select(i => Extent(u, i)).Max(extent => extent.High - extent.Low);

    /// <summary>
    /// Averages over time that do not depend on where a cycle starts, or on how often it is run: each variable's mean, then its covariance
    /// with one generic mixture of the variables, then that with the mixture's rate. The last two hold its amplitude and its phase among the others.
    /// </summary>
    public double[] Moments(double[] u)
    {
        int points = NodeCount * Intervals;
        double[] mixture = new double[points], weights = new double[points], mixtureRate = new double[points];
        for (int i = 0; i < dimension; i++)
        {
            // The first variable leads, so that no oscillation cancels in the mixture.
            mixture.AddScaled(i == 0 ? 1 : 0.4 * Math.Sin(1 + 2.1 * i + 0.37 * i * i), u.AsSpan(Index(i, 0, 0), points));
        }
        for (int node = 1; node < NodeCount; node++)
        {
            for (int j = 0, at = node * Intervals; j < Intervals; j++, at++)
            {
                weights[at] = Quadrature[node] * Width(j);
                for (int l = 0; l < NodeCount; l++)
                {
                    mixtureRate[at] += Differentiation[node][l] * (mixture[l * Intervals + j] - mixture[j]) / Width(j);
                }
            }
        }
        double[][] probes = [weights, Standardised(mixture, weights), Standardised(mixtureRate, weights)];
        double[] moments = new double[probes.Length * dimension];
        for (int k = 0; k < moments.Length; k++)
        {
            moments[k] = Vectors.Dot(probes[k / dimension], u.AsSpan(Index(k % dimension, 0, 0), points));
        }
        return moments;
    }

    /// <summary>Gives values mean 0 and variance 1, and multiplies them by the weights of the quadrature, in place.</summary>
    private static double[] Standardised(double[] values, double[] weights)
    {
        double mean = Vectors.Dot(weights, values), variance = double.Epsilon;
        for (int k = 0; k < values.Length; k++)
        {
            double offset = values[k] - mean;
            values[k] = weights[k] * offset;
            variance += values[k] * offset;
        }
        return values.Times(1 / Math.Sqrt(variance));
    }

    /// <summary>Knots that share the masses between the given times equally.</summary>
    public static TimeMesh Spread(int dimension, double[] times, double[] masses, int intervals)
    {
        double[] knots = new double[(intervals + Block - 1) / Block * Block + 1];
        double share = masses.Sum() / (knots.Length - 1), before = 0;
        for (int k = 1, j = 0; k < knots.Length - 1; k++)
        {
            while (j < masses.Length - 1 && before + masses[j] < k * share)
            {
                before += masses[j++];
            }
            knots[k] = times[j] + (times[j + 1] - times[j]) * (k * share - before) / masses[j];
        }
        knots[^1] = 1;
        return new TimeMesh(dimension, knots);
    }

    private static double[] DifferentiationRow(int node)
    {
        double[] row = [.. Nodes.Select((other, l) => l == node ? 0 : Leading[l] / Leading[node] / (Nodes[node] - other))];
        row[node] = -row.Sum();
        return row;
    }
}
