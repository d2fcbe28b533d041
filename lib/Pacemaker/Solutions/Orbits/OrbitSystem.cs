namespace Pacemaker.Solutions;

/// <summary>An orbit's boundary-value problem, by collocation. The unknowns end with its log duration and the free parameters.</summary>
/// <param name="field">The equations.</param>
/// <param name="mesh">The mesh of this chart.</param>
/// <param name="u">The point at which the metric is set.</param>
/// <param name="tolerance">
/// The error that each mesh aims at between its knots, for the orbit's extent. At the knots and in the parameters it is far smaller.
/// </param>
internal abstract class OrbitSystem(ScaledField field, TimeMesh mesh, double[] u, double tolerance)
    : DefiningSystem(field, Metric(field, mesh, u))
{
    public const double DefaultTolerance = 1e-6;

    public TimeMesh Mesh => mesh;

    public double Tolerance => tolerance;

    public Index LogDuration => ^(Field.FreeCount + 1);

    public double Duration(double[] point) => Math.Exp(point[LogDuration]);

    public double[] FreeParameters(double[] point) => point[^Field.FreeCount..];

    /// <summary>Times from 0 to the duration, close enough for a smooth plot.</summary>
    public double[] PlotTimes(double[] point)
    {
        const int Fewest = 400;
        return TimeMesh.Like(mesh.Dimension, mesh.Knots, Math.Max(Fewest, TimeMesh.Stages * mesh.Intervals)).Knots.Times(Duration(point));
    }

    /// <summary>The state in the model's units at a fraction of the duration.</summary>
    public NamedValues StateAt(double[] point, double fraction)
    {
        double[] state = new double[mesh.Dimension];
        mesh.ShapeOf(point)(fraction, state);
        return Field.WrittenState(state, point);
    }

    /// <summary>The unknowns with no variable as a logarithm.</summary>
    public double[] PlainUnknowns(double[] point)
    {
        double[][] vectors = [point];
        Troughs.Convert(Field, Field.Plain, mesh, vectors);
        return vectors[0];
    }

    public override double StateError => tolerance;

    public override (double Low, double High) Extent(double[] u, int variable) => Field.PlainExtent(mesh.Extent(u, variable), variable);

    /// <summary>The orbit's largest extent in any scaled variable but the phase of a forcing.</summary>
    public double Diameter(double[] point)
    {
        int variables = mesh.Dimension - (Field.Model.IsForced ? 1 : 0);
        return Enumerable.Range(0, variables).Select(i => Extent(point, i)).Max(extent => extent.High - extent.Low);
    }

    public override bool Solve(double[] point, double[] row, double[] correction, double[] tangent) =>
        Field.Collocation.Solve(mesh, point, BoundaryRows(point), [PhaseRow(point), row], correction, tangent);

    /// <summary>
    /// An orbit turns mostly by sharp fronts sliding in time, which hides nothing. So that counts for less than a turn of the parameters.
    /// </summary>
    public override double Turn(double[] first, double[] second) =>
        Math.Max(base.Turn(first, second) / 3, Vectors.Distance(first.AsSpan(^Field.FreeCount..), second.AsSpan(^Field.FreeCount..)));

    /// <summary>The linearised boundary conditions, as <see cref="Collocation.Solve"/> takes them.</summary>
    protected abstract List<double[]> BoundaryRows(double[] point);

    protected double[] EmptyBoundaryRow(double[] point) => new double[2 * mesh.Dimension + point.Length - mesh.Size + 1];

    /// <summary>The integral phase condition: a change is orthogonal to a shift in time. A forcing's jumps keep their knots.</summary>
    protected double[] PhaseRow(double[] point)
    {
        if (ForcingJumps.Exist(Field))
        {
            return Vectors.Axis(point.Length, mesh.KnotIndex(mesh.Dimension - 1, 0));
        }
        double[] row = new double[point.Length];
        for (int i = 0; i < mesh.Dimension; i++)
        {
            for (int j = 0; j <= mesh.Intervals; j++)
            {
                int at = mesh.KnotIndex(i, j);
                int before = mesh.KnotIndex(i, Math.Max(j - 1, 0));
                int after = mesh.KnotIndex(i, Math.Min(j + 1, mesh.Intervals));
                row[at] = Weights[at] * (point[after] - point[before]);
            }
        }
        return row;
    }

    /// <summary>Every knot counts alike, so a brief spike matters as much as the long wait after it.</summary>
    private static double[] Metric(ScaledField field, TimeMesh mesh, double[] u)
    {
        double[] weights = new double[u.Length];
        for (int i = 0; i < mesh.Dimension; i++)
        {
            (double low, double high) = mesh.Extent(u, i);
            double weight = (field.Turn(i) > 0 ? 1 : WeightAt(Math.Max(-low, high))) / mesh.Intervals;
            weights.AsSpan(mesh.Index(i, 0, 0), mesh.Intervals).Fill(weight);
            weights[mesh.KnotIndex(i, mesh.Intervals)] = weight;
        }
        for (int k = mesh.Size; k < u.Length; k++)
        {
            weights[k] = WeightAt(u[k]);
        }
        weights[^(field.FreeCount + 1)] = 0.05;
        return weights;
    }
}
