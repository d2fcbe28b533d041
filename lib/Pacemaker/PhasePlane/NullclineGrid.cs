namespace Pacemaker.PhasePlane;

/// <summary>The nullclines of a planar model by marching squares, with each zero on a grid line solved for.</summary>
internal sealed class NullclineGrid(ScaledField field, int[] axes, ParameterRange horizontal, ParameterRange vertical)
{
    // Nodes on a side of the window, a few pixels apart.
    private const int Side = 241;

    // How closely a zero is placed, as a part of the edge.
    private const double Precision = 1e-9;

    public IEnumerable<Nullcline> Trace()
    {
        double[][] rates = [.. Enumerable.Range(0, Side * Side).Select(node => RatesAt(Position(node)))];
        return from variable in axes
               from points in Chains(variable, Array.ConvertAll(rates, rate => rate[variable]))
               select new Nullcline(field.Model.Variables[variable], points);
    }

    private (double X, double Y) Position(int node) => (horizontal.At(node % Side / (Side - 1.0)), vertical.At(node / Side / (Side - 1.0)));

    private double[] RatesAt((double X, double Y) at) =>
        field.RatesAt([(axes[0] == 0 ? at.X : at.Y) / field.Scales[0], (axes[0] == 0 ? at.Y : at.X) / field.Scales[1], 0]);

    private IEnumerable<List<(double X, double Y)>> Chains(int variable, double[] values)
    {
        var zeros = new Dictionary<(int, int), (double X, double Y)?>();
        var links = new Dictionary<(int, int), List<(int, int)>>();
        bool IsCrossed((int A, int B) edge) => (values[edge.A] < 0) != (values[edge.B] < 0)
            && (zeros.TryGetValue(edge, out var known) ? known : zeros[edge] = ZeroOn(variable, edge, values)) is not null;
        // Each square is known by its lower left node.
        foreach (int node in Enumerable.Range(0, Side * (Side - 1)).Where(node => node % Side < Side - 1))
        {
            (int, int)[] edges = [(node, node + 1), (node + 1, node + Side + 1), (node + Side, node + Side + 1), (node, node + Side)];
            edges = Array.FindAll(edges, IsCrossed);
            // The crossed edges are joined in pairs.
            for (int k = 0; k < edges.Length / 2 * 2; k++)
            {
                links[edges[k]] = [.. links.GetValueOrDefault(edges[k], []), edges[k ^ 1]];
            }
        }
        // Open curves are walked from an end; what is left then is closed.
        (int, int)[] endsFirst = [.. links.Keys.OrderBy(edge => links[edge].Count).ThenBy(edge => edge)];
        foreach ((int, int) start in endsFirst.Where(edge => links[edge].Count > 0))
        {
            List<(double X, double Y)> chain = [zeros[start]!.Value];
            for ((int, int) edge = start; links[edge] is [var next, ..]; edge = next)
            {
                links[edge].Remove(next);
                links[next].Remove(edge);
                chain.Add(zeros[next]!.Value);
            }
            yield return chain;
        }
    }

    /// <summary>Null where the rate changes sign through a pole, or is undefined.</summary>
    private (double X, double Y)? ZeroOn(int variable, (int A, int B) edge, double[] values)
    {
        ((double X, double Y) a, (double X, double Y) b) = (Position(edge.A), Position(edge.B));
        (double X, double Y) Along(double s) => (double.Lerp(a.X, b.X, s), double.Lerp(a.Y, b.Y, s));
        (double X, double Y) zero = Along(Roots.Between(s => RatesAt(Along(s))[variable], 0, values[edge.A], 1, values[edge.B], Precision));
        return Math.Abs(RatesAt(zero)[variable]) <= Math.Max(Math.Abs(values[edge.A]), Math.Abs(values[edge.B])) ? zero : null;
    }
}
