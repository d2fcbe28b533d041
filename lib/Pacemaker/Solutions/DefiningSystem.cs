using System.Numerics;
using System.Runtime.Intrinsics;

namespace Pacemaker.Solutions;

/// <summary>
/// Equations with one more unknown than they fix, whose solutions form a curve. The free parameters are the last unknowns.
/// An instance is one chart of the curve: it fixes a mesh, a metric and whatever else suits one neighbourhood.
/// </summary>
internal abstract class DefiningSystem(ScaledField scaledField, double[] weights)
{
    public ScaledField Field => scaledField;

    /// <summary>The diagonal of the metric in which arclength is measured.</summary>
    public double[] Weights => weights;

    /// <summary>
    /// One linearisation at <paramref name="u"/>. Gives Newton's correction, orthogonal to <paramref name="row"/>,
    /// and the tangent, whose product with it is 1. False where the system is singular.
    /// </summary>
    public abstract bool Solve(double[] u, double[] row, double[] correction, double[] tangent);

    /// <summary>
    /// The chart that suits the point <paramref name="vectors"/>[0]. Replaces it, and the directions after it, by their forms there.
    /// </summary>
    public abstract DefiningSystem Rechart(double[][] vectors);

    /// <summary>A point just carried into this chart, put back on the curve if the change of chart can have moved it off.</summary>
    public virtual CurvePoint Adopt(CurvePoint point) => point;

    /// <summary>A way to step from a point with a chart that moves along, where that allows far longer steps.</summary>
    public virtual Drift? DriftFrom(CurvePoint point) => null;

    /// <summary>The length of a step from another point to one of this chart.</summary>
    public virtual double Separation(CurvePoint start, CurvePoint end) => Length(end.U.Plus(-1, start.U));

    /// <summary>The chart and a guess at a fraction of an arc that ends in this chart.</summary>
    public virtual (DefiningSystem Chart, double[] Guess) Within(Arc arc, double fraction) =>
        (this, Vectors.Hermite(arc.Start.U, arc.Start.Tangent, arc.End.U, arc.End.Tangent, arc.Length, fraction));

    /// <summary>Whether this chart can represent a solution, or has only found an artefact of its discretisation.</summary>
    public virtual bool Resolves(double[] u) => true;

    /// <summary>A solution just found in this chart, solved for again in a slightly different one if it needs that.</summary>
    public virtual CurvePoint Adjust(CurvePoint point) => point;

    /// <summary>Numbers that tell one solution from another, whatever the chart.</summary>
    public virtual double[] Signature(double[] u) => u;

    /// <summary>What decides a solution's stability, by falling real part: its eigenvalues, or the logarithms of its multipliers.</summary>
    public virtual Complex[] Spectrum(double[] u) => Field.EigenvaluesAt(Signature(u));

    /// <summary>The lowest and highest scaled values of one variable in a solution.</summary>
    public virtual (double Low, double High) Extent(double[] u, int variable) => (u[variable], u[variable]);

    /// <summary>The error that a solution's scaled states may have.</summary>
    public virtual double StateError => 0.1 * Arc.Precision;

    /// <summary>How far the curve turns between two unit tangents. Steps are sized to keep this small.</summary>
    public virtual double Turn(double[] first, double[] second) => Math.Acos(Math.Min(1, Inner(first, second)));

    public double Inner(double[] a, double[] b)
    {
        // Four sums, whatever the processor, so that none waits for another and the result is the same everywhere.
        const int Sums = 4;
        Vector256<double> sums = Vector256<double>.Zero;
        int i = 0;
        for (; i + Sums <= weights.Length; i += Sums)
        {
            sums += Vector256.Create(weights, i) * Vector256.Create(a, i) * Vector256.Create(b, i);
        }
        double sum = sums[0] + sums[1] + (sums[2] + sums[3]);
        for (; i < weights.Length; i++)
        {
            sum += weights[i] * a[i] * b[i];
        }
        return sum;
    }

    public double Length(double[] a) => Math.Sqrt(Inner(a, a));

    /// <summary>Newton's method in the plane through the guess that is normal to a direction. It overwrites the guess.</summary>
    public CurvePoint? Correct(double[] guess, double[] direction, double tolerance, int mostIterations = 7)
    {
        // A first correction is taken to leave this share of itself.
        const double FirstContraction = 0.01;
        double[] row = Weighted(direction), correction = new double[guess.Length], tangent = new double[guess.Length];
        double previous = double.PositiveInfinity;
        for (int iteration = 1; iteration <= mostIterations && Solve(guess, row, correction, tangent); iteration++)
        {
            double size = Length(correction);
            if (!(size < 2 * previous))
            {
                break;
            }
            guess.AddScaled(size > 1 ? 1 / size : 1, correction);
            // Quadratic convergence predicts the error that is left.
            double left = iteration == 1 ? FirstContraction * size : size * Math.Min(1, size * size / (previous * previous));
            bool hasConverged = size <= tolerance && left <= Arc.Precision;
            // Near a singular point the corrections stop shrinking at the level of rounding errors.
            bool isAtRounding = size <= Arc.Precision && size > previous / 2;
            if (hasConverged || isAtRounding)
            {
                return new CurvePoint(this, guess, tangent.Scale(1 / Length(tangent)), iteration, size);
            }
            previous = size;
        }
        return null;
    }

    /// <summary>Turns a rough guess into a point of the curve, in a chart that suits it.</summary>
    public CurvePoint? Settle(double[] guess, double[] direction, int rounds = 2)
    {
        DefiningSystem system = this;
        for (int round = 1; ; round++)
        {
            double[][] vectors = [[.. guess], direction];
            system = system.Rechart(vectors);
            // Enough to choose the next chart by.
            const double Rough = 1e-6;
            CurvePoint? point = system.Correct(vectors[0], vectors[1], round == rounds ? Arc.Precision : Rough, mostIterations: 20);
            if (point is null || round == rounds)
            {
                return point?.System.Adjust(point);
            }
            (guess, direction) = (point.U, vectors[1]);
        }
    }

    /// <summary>The row whose product with a vector is that vector's inner product with this direction.</summary>
    protected double[] Weighted(double[] direction)
    {
        double[] row = new double[weights.Length];
        for (int i = 0; i < row.Length; i++)
        {
            row[i] = weights[i] * direction[i];
        }
        return row;
    }

    /// <summary>Weights under which a variable far beyond its typical size changes in proportion to itself.</summary>
    protected static double WeightAt(double size) => 1 / Math.Max(1, size * size);
}

/// <summary>The chart and the guess for a step of any length, and the change that a unit of length brings in the moving chart.</summary>
internal sealed record Drift(double Pace, Func<double, (DefiningSystem Chart, double[] Guess)> Predict);
