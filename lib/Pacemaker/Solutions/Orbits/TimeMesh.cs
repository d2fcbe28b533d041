using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lanes = System.Numerics.Vector<double>;

namespace Pacemaker.Solutions;

/// <summary>A curve in state space over the times 0 to 1.</summary>
internal delegate void Shape(double time, Span<double> state);

/// <summary>
/// A mesh on the times 0 to 1, and the layout of a piecewise quartic orbit on it. Each interval holds the values at its left end and
/// at its four Gauss points. A vector stores them by variable, then by node, then by interval, which suits SIMD across intervals;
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
    public static readonly double[] AtRightEnd =
        [.. Enumerable.Range(0, NodeCount).Select(node => new Basis(1).Of(Vectors.Axis(NodeCount, node), 0, 1))];

    private static readonly AtStages[] Slopes = Array.ConvertAll(Differentiation, row => AtStages.Of(node => row[node]));

    public int Dimension => dimension;

    public double[] Knots => knots;

    public int Intervals { get; } = knots.Length - 1;

    /// <summary>How many entries of a vector describe the orbit.</summary>
    public int Size => dimension * (NodeCount * Intervals + 1);

    public static TimeMesh Uniform(int dimension, int intervals) => Spread(dimension, [0, 1], [1], intervals);

    /// <summary>A mesh that is dense where these rising times, from 0 to 1, are.</summary>
    public static TimeMesh Like(int dimension, double[] times, int intervals) =>
        Spread(dimension, times, masses: [.. times.Skip(1).Select(_ => 1.0)], intervals);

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
        return (time, state) =>
        {
            interval = time < knots[interval] ? 0 : interval;
            while (interval < Intervals - 1 && time >= knots[interval + 1])
            {
                interval++;
            }
            var basis = new Basis((time - knots[interval]) / Width(interval));
            for (int i = 0; i < dimension; i++)
            {
                state[i] = basis.Of(u, Index(i, 0, interval), Intervals);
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

    /// <summary>A vector of another mesh, with its further unknowns, on this one.</summary>
    public double[] Resample(TimeMesh source, double[] u)
    {
        double[] result = new double[Size + u.Length - source.Size];
        u.AsSpan(source.Size - dimension).CopyTo(result.AsSpan(Size - dimension));
        ReadOnlySpan<double> old = source.Knots;
        int stride = source.Intervals;
        for (int node = 0; node < NodeCount; node++)
        {
            for (int interval = 0, from = 0; interval < Intervals; interval++)
            {
                double time = knots[interval] + Nodes[node] * Width(interval);
                while (from < stride - 1 && time >= old[from + 1])
                {
                    from++;
                }
                var basis = new Basis((time - old[from]) / (old[from + 1] - old[from]));
                for (int i = 0; i < dimension; i++)
                {
                    result[Index(i, node, interval)] = basis.Of(u, source.Index(i, 0, from), stride);
                }
            }
        }
        return result;
    }

    /// <summary>The orbit's derivative at the nodes, as a vector that is otherwise zero.</summary>
    public double[] Derivative(double[] u)
    {
        double[] derivative = new double[u.Length];
        for (int i = 0; i < dimension; i++)
        {
            Differentiate(u.AsSpan(Index(i, 0, 0)), derivative.AsSpan(Index(i, 0, 0)));
        }
        return derivative;
    }

    /// <summary>The lowest and highest nodal values of one variable.</summary>
    public (double Low, double High) Extent(double[] u, int variable)
    {
        Lanes lowest = new(double.PositiveInfinity), highest = new(double.NegativeInfinity);
        foreach (Lanes values in MemoryMarshal.Cast<double, Lanes>(u.AsSpan(Index(variable, 0, 0), NodeCount * Intervals)))
        {
            lowest = Vector.MinNative(lowest, values);
            highest = Vector.MaxNative(highest, values);
        }
        (double low, double high) = (lowest[0], highest[0]);
        for (int lane = 1; lane < Lanes.Count; lane++)
        {
            low = double.MinNative(low, lowest[lane]);
            high = double.MaxNative(high, highest[lane]);
        }
        return (low, high);
    }

    /// <summary>The orbit's largest extent in any variable.</summary>
    public double Diameter(double[] u) => Enumerable.Range(0, dimension).Select(i => Extent(u, i)).Max(extent => extent.High - extent.Low);

    /// <summary>
    /// Averages over time that do not depend on where a cycle starts, or on how often it is run: each variable's mean,
    /// then its covariance with one generic mixture of the variables, then that with the mixture's rate.
    /// The last two hold its amplitude and its phase among the others.
    /// </summary>
    public double[] Moments(double[] u)
    {
        const double Lesser = 0.4;
        int points = NodeCount * Intervals;
        double[] generic = Vectors.Generic(dimension);
        double[] widths = knots[1..].AddScaled(-1, knots.AsSpan(..^1));
        double[] mixture = new double[points], weights = new double[points], mixtureRate = new double[points];
        for (int i = 0; i < dimension; i++)
        {
            // The first variable leads, so that no oscillation cancels in the mixture.
            mixture.AddScaled(i == 0 ? 1 : Lesser * generic[i], u.AsSpan(Index(i, 0, 0), points));
        }
        Differentiate(mixture, mixtureRate);
        for (int node = 1; node < NodeCount; node++)
        {
            weights.AsSpan(node * Intervals).AddScaled(Quadrature[node], widths);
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

    /// <summary>One variable's derivative at the nodes. It takes differences from the left knot, so a constant gives exactly 0.</summary>
    private void Differentiate(ReadOnlySpan<double> values, Span<double> derivative)
    {
        for (int first = 0; first < Intervals; first += Lanes.Count)
        {
            Lanes perWidth = Lanes.One / (new Lanes(knots, first + 1) - new Lanes(knots, first));
            AtStages rises = AtStages.Load(values, Intervals + first, Intervals).Minus(new Lanes(values[first..]));
            for (int node = 0; node < NodeCount; node++)
            {
                (Slopes[node].Dot(rises) * perWidth).CopyTo(derivative[(node * Intervals + first)..]);
            }
        }
    }

    private static double[] DifferentiationRow(int node)
    {
        double[] row = [.. Nodes.Select((other, l) => l == node ? 0 : Leading[l] / Leading[node] / (Nodes[node] - other))];
        row[node] = -row.Sum();
        return row;
    }

    /// <summary>The five Lagrange polynomials at a fraction of an interval.</summary>
    private readonly struct Basis
    {
        private readonly double first, second, third, fourth, fifth;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Basis(double s)
        {
            double b = s - Nodes[1], c = s - Nodes[2], d = s - Nodes[3], e = s - Nodes[4];
            first = Leading[0] * (b * c) * (d * e);
            second = Leading[1] * (s * c) * (d * e);
            third = Leading[2] * (s * b) * (d * e);
            fourth = Leading[3] * (s * b) * (c * e);
            fifth = Leading[4] * (s * b) * (c * d);
        }

        /// <summary>The polynomial through five nodal values that lie a stride apart.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Of(double[] u, int at, int stride)
        {
            double early = first * u[at] + second * u[at + stride];
            double middle = third * u[at + 2 * stride] + fourth * u[at + 3 * stride];
            return early + middle + fifth * u[at + 4 * stride];
        }
    }
}
