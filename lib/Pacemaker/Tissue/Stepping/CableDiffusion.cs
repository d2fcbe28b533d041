using System.Runtime.CompilerServices;

namespace Pacemaker.Tissues;

/// <summary>
/// One variable's diffusion along a cable as a tridiagonal matrix L, and the solution of (I - τL) x = b by the Thomas algorithm.
/// On a ring the last node is solved for apart, since it joins the two ends. The row of a fixed end is zero.
/// </summary>
internal sealed class CableDiffusion
{
    // Far from a disturbance the solution decays into the subnormal numbers, on which a processor is many times slower.
    private const double Negligible = 1e-290;

    private readonly MeshAxis axis;
    private readonly int count;
    private readonly double[] toLeft, toRight, inversePivots, forward, backward, responseToLast;
    private double tau, lastPivot;

    public CableDiffusion(Tissue tissue, int variable)
    {
        axis = tissue.Mesh.X;
        int nodes = axis.Nodes;
        count = axis.IsPeriodic ? nodes - 1 : nodes;
        double Conductance(int face) => tissue.CoefficientAt(variable, face, 0, alongY: false) / (axis.Spacing * axis.Spacing);
        toRight = [.. Enumerable.Range(0, nodes).Select(Conductance)];
        toLeft = [Conductance(-1), .. toRight[..^1]];
        if (!axis.IsPeriodic)
        {
            // An end's only face feeds the length that belongs to it.
            toRight[0] *= axis.Spacing / axis.Share(0);
            toLeft[^1] *= axis.Spacing / axis.Share(0);
            (toLeft[0], toRight[^1]) = (0, 0);
        }
        IEnumerable<EndCondition> held = tissue.Ends.Where(end => end.IsFixed && end.Variable == variable);
        FixedNodes = [.. held.SelectMany(end => tissue.Mesh.NodesOn(end.Edge))];
        foreach (int node in FixedNodes)
        {
            (toLeft[node], toRight[node]) = (0, 0);
        }
        (inversePivots, forward, backward) = (new double[count], new double[count], new double[count]);
        responseToLast = new double[axis.IsPeriodic ? count : 0];
    }

    public int[] FixedNodes { get; }

    /// <summary>result = L values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<double> values, Span<double> result)
    {
        int last = axis.Nodes - 1;
        result[0] = toLeft[0] * (values[last] - values[0]) + toRight[0] * (values[1] - values[0]);
        for (int i = 1; i < last; i++)
        {
            result[i] = toLeft[i] * (values[i - 1] - values[i]) + toRight[i] * (values[i + 1] - values[i]);
        }
        result[last] = toLeft[last] * (values[last - 1] - values[last]) + toRight[last] * (values[0] - values[last]);
    }

    /// <summary>Factors I - τL. It is diagonally dominant, so it needs no pivoting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(double factor)
    {
        tau = factor;
        double carried = 0, older = double.NaN, inverse = 0;
        for (int i = 0; i < count; i++)
        {
            // Along an even stretch the pivots soon repeat, which saves the slow division.
            bool repeats = carried == older && toLeft[i] == toLeft[i - 1] && toRight[i] == toRight[i - 1];
            if (!repeats)
            {
                inverse = 1 / (1 + tau * (toRight[i] + toLeft[i] * (1 - carried)));
                older = carried;
                carried = tau * toRight[i] * inverse;
            }
            inversePivots[i] = inverse;
            forward[i] = tau * toLeft[i] * inverse;
            backward[i] = carried;
        }
        if (axis.IsPeriodic)
        {
            Array.Clear(responseToLast);
            responseToLast[0] += tau * toLeft[0];
            responseToLast[^1] += tau * toRight[count - 1];
            Substitute(responseToLast);
            lastPivot = 1 + tau * (toLeft[count] * (1 - responseToLast[^1]) + toRight[count] * (1 - responseToLast[0]));
        }
    }

    /// <summary>Replaces b by x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> values)
    {
        Substitute(values[..count]);
        if (axis.IsPeriodic)
        {
            double last = (values[count] + tau * (toLeft[count] * values[count - 1] + toRight[count] * values[0])) / lastPivot;
            values[count] = last;
            for (int i = 0; i < responseToLast.Length; i++)
            {
                values[i] += last * responseToLast[i];
            }
        }
    }

    // Each node waits for the one before, so two are taken at a time: the second from the carried value directly.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Substitute(Span<double> x)
    {
        ReadOnlySpan<double> scale = inversePivots.AsSpan(0, x.Length);
        ReadOnlySpan<double> down = forward.AsSpan(0, x.Length), up = backward.AsSpan(0, x.Length);
        double carried = 0;
        int i = 0;
        for (; i < x.Length - 1; i += 2)
        {
            double first = scale[i] * x[i], second = double.MultiplyAddEstimate(down[i + 1], first, scale[i + 1] * x[i + 1]);
            x[i] = double.MultiplyAddEstimate(down[i], carried, first);
            x[i + 1] = carried = double.MultiplyAddEstimate(down[i] * down[i + 1], carried, second);
            if (Math.Abs(carried) < Negligible)
            {
                carried = 0;
            }
        }
        if (i < x.Length)
        {
            x[i] = scale[i] * x[i] + down[i] * carried;
        }
        carried = 0;
        for (i = x.Length - 1; i > 0; i -= 2)
        {
            double first = x[i], second = double.MultiplyAddEstimate(up[i - 1], first, x[i - 1]);
            x[i] = double.MultiplyAddEstimate(up[i], carried, first);
            x[i - 1] = carried = double.MultiplyAddEstimate(up[i] * up[i - 1], carried, second);
            if (Math.Abs(carried) < Negligible)
            {
                carried = 0;
            }
        }
        if (i == 0)
        {
            x[0] += up[0] * carried;
        }
    }
}
