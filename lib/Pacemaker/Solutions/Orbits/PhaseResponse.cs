namespace Pacemaker;

/// <summary>
/// How far a small kick advances a stable cycle, in time per unit of the kicked variable, against when the kick falls.
/// It is the periodic solution Z of the adjoint equation Z' = -Jᵀ Z with Z·f = 1. Time 0 is the peak of the first variable.
/// </summary>
public sealed class PhaseResponse
{
    private const int PiecesPerInterval = 8;

    private readonly double[] knots;
    private readonly double[][] values;
    private readonly double[][] slopes;
    private readonly double peak;

    internal PhaseResponse(Cycle cycle)
    {
        ScaledField field = cycle.System.Field;
        (Cycle, peak) = (cycle, cycle.Extreme(0, 1).Time);
        (_, TimeMesh mesh, double[] u, _) = LinearisedFlow.Along(cycle.System, cycle.Source.U, PiecesPerInterval);
        int n = mesh.Dimension, count = mesh.Intervals;
        double[][] maps = [.. Enumerable.Range(0, count).Select(j => field.Collocation.KnotMap(j).ToArray())];
        double[] parameters = cycle.System.FreeParameters(u);
        double[][] points = [.. mesh.Knots.Select((_, knot) => (double[])[.. mesh.StateAtKnot(u, knot), .. parameters])];
        double[][] velocities = Array.ConvertAll(points, point => field.RatesAt(point));
        // Starting where the cycle is fastest keeps the monodromy matrix of moderate size.
        int first = Enumerable.Range(0, count).MaxBy(knot => Vectors.Norm(velocities[knot]));
        IEnumerable<double[]> inOrder = Enumerable.Range(first, count).Select(j => maps[j % count]);
        double[] monodromy = inOrder.Aggregate(Eigen.Identity(n), (product, map) => Eigen.Product(map, product));
        double[] adjoint = Eigen.RealVector(Eigen.Transposed(monodromy), 1);
        (knots, values) = (mesh.Knots, new double[count + 1][]);
        // Backwards in time the adjoint equation is stable.
        for (int j = first + count - 1; j >= first; j--)
        {
            adjoint = Backwards(maps[j % count], adjoint);
            values[j % count] = adjoint = adjoint.Times(1 / Vectors.Dot(adjoint, velocities[j % count]));
        }
        values[count] = values[0];
        slopes = [.. points.Select((point, knot) => Backwards(field.JacobianAt(point), values[knot]).Times(-cycle.Period))];
        Times = [0, .. knots.Skip(1).Select(knot => (knot - peak + 1) % 1 * cycle.Period).Where(time => time > 0).Order(), cycle.Period];
    }

    /// <summary>The cycle.</summary>
    public Cycle Cycle { get; }

    /// <summary>Times since the peak, from 0 to the period, close enough for a smooth plot.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The response to a kick in one variable, at <see cref="Times"/>. A positive value brings the next peaks forward.</summary>
    public IReadOnlyList<double> this[string variable] => [.. Times.Select(time => At(time)[variable])];

    /// <summary>The responses to a kick in each variable, at any time since the peak.</summary>
    public NamedValues At(double time)
    {
        double phase = time / Cycle.Period + peak;
        phase -= Math.Floor(phase);
        int found = Array.BinarySearch(knots, phase), j = Math.Clamp(found >= 0 ? found : ~found - 1, 0, knots.Length - 2);
        double width = knots[j + 1] - knots[j];
        double[] scaled = Vectors.Hermite(values[j], slopes[j], values[j + 1], slopes[j + 1], width, (phase - knots[j]) / width);
        // A kick changes a logarithm in inverse proportion to its variable.
        ScaledField field = Cycle.System.Field;
        double Unit(int i) => field.IsLogarithm(i) ? Cycle.At(phase * Cycle.Period)[field.Model.Variables[i]] : field.Scales[i];
        return new NamedValues(field.Model.Variables, [.. scaled.Select((response, i) => response / Unit(i))]);
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        IReadOnlyList<double> responses = this[FirstVariable];
        return $"Phase response to {FirstVariable}, from {responses.Min().Show()} to {responses.Max().Show()}";
    }

    /// <summary>Of those that no conserved total has removed. A kick in one of these keeps the totals.</summary>
    internal string FirstVariable => Cycle.System.Field.Model.Variables[0];

    private static double[] Backwards(double[] matrix, double[] vector) =>
        [.. Eigen.Transposed(matrix).Chunk(vector.Length).Select(column => Vectors.Dot(column, vector))];
}
