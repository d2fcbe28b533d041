using System.Numerics;

namespace Pacemaker.Benchmarks;

/// <summary>
/// A third method for the points on which AUTO and we disagree. It has no mesh: the classical Runge-Kutta method integrates the equations,
/// and Newton's method moves across the curve until the orbit closes with a critical multiplier, or comes back to its saddle.
/// </summary>
internal sealed class Shooting(SpecialPoint point)
{
    private const int Steps = 40_000, Iterations = 4;
    private const double Difference = 1e-8;

    private readonly ScaledField field = point.Source.System.Field.Plain;
    private readonly int n = point.Source.System.Field.Dimension;
    private readonly double duration = ((OrbitSystem)point.Source.System).Duration(point.Source.U);
    private readonly double[] across = new[] { point.Source.Tangent[^1], -point.Source.Tangent[^2] }.Normalised();

    /// <summary>How far from ours it puts the curve, as a fraction of the ranges.</summary>
    public double Gap() => Math.Abs(point.Cycle is null ? OfHomoclinic() : OfCycle());

    /// <summary>The last unknown of the root. It is NaN unless the last correction was negligible.</summary>
    private static double Newton(Func<double[], double[]> residual, double[] guess)
    {
        double[] correction = [];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            double[] here = residual(guess);
            double[] Column(int k) => residual(guess.Plus(Difference, Vectors.Axis(guess.Length, k))).Plus(-1, here).Times(1 / Difference);
            var jacobian = new DenseLu(guess.Length);
            Eigen.Transposed([.. Enumerable.Range(0, guess.Length).SelectMany(Column)]).CopyTo(jacobian.Matrix, 0);
            jacobian.FactorAndSolve(correction = here);
            guess.AddScaled(-1, correction);
        }
        return Math.Abs(correction[^1]) < 0.01 * Steering.Agreement ? guess[^1] : double.NaN;
    }

    private static IEnumerable<double[]> Orbit(Func<double[], double[]> rates, double[] state, double step)
    {
        while (true)
        {
            yield return state;
            double[] k1 = rates(state), k2 = rates(state.Plus(step / 2, k1));
            double[] k3 = rates(state.Plus(step / 2, k2)), k4 = rates(state.Plus(step, k3));
            state = state.Plus(step / 6, k1).AddScaled(step / 3, k2).AddScaled(step / 3, k3).AddScaled(step / 6, k4);
        }
    }

    private double[] At(double[] state, double offset) => [.. state.AsSpan(0, n), .. point.Source.Place.ToArray().AddScaled(offset, across)];

    private double OfCycle()
    {
        double[] start = OrbitShape.StateAt(point.Source, 0), flow = field.RatesAt(At(start, 0));
        double[] Residual(double[] unknowns)
        {
            double[] Rates(double[] y) => [.. field.RatesAt(At(y, unknowns[^1])), .. Eigen.Product(field.JacobianAt(At(y, unknowns[^1])), y[n..])];
            double[] state = unknowns[..n], end = Orbit(Rates, [.. state, .. Eigen.Identity(n)], unknowns[n] / Steps).ElementAt(Steps);
            return [.. end[..n].AddScaled(-1, state), Vectors.Dot(flow, state.Plus(-1, start)), Critical(Eigen.Values(end[n..]))];
        }
        return Newton(Residual, [.. start, duration, 0]);
    }

    /// <summary>Zero where the multipliers, the trivial one among them, are those of the point's kind.</summary>
    private double Critical(Complex[] multipliers)
    {
        static double Product(IEnumerable<Complex> factors) => factors.Aggregate(Complex.One, Complex.Multiply).Real;
        return point.Kind switch
        {
            Bifurcation.PD => Product(multipliers.Select(value => value + 1)),
            Bifurcation.NS => Product(multipliers.SelectMany((value, k) => multipliers.Skip(k + 1).Select(other => value * other - 1))),
            _ => Enumerable.Range(0, n).Sum(left => Product(multipliers.Where((_, k) => k != left).Select(value => value - 1))),
        };
    }

    /// <summary>One of the saddle's manifolds must be a curve. At its closest return, it has nothing left along its own direction.</summary>
    private double OfHomoclinic()
    {
        const double Nudge = 1e-7;
        bool isForwards = ((ConnectionSystem)point.Source.System).UnstableAtStart == 1;
        double[] tail = OrbitShape.StateAt(point.Source, isForwards ? 0 : OrbitShape.MeshOf(point.Source).Intervals);
        IEnumerable<(double Distance, double Splitting)> Manifold(double offset)
        {
            double[] saddle = new RootFinder(field).Converge(At(point.Equilibrium!.Point, offset))!.Value.Point;
            double[] jacobian = field.JacobianAt(saddle);
            double rate = Eigen.Values(jacobian)[isForwards ? 0 : ^1].Real;
            double[] right = Eigen.RealVector(jacobian, rate), left = Eigen.RealVector(Eigen.Transposed(jacobian), rate);
            double Along(double[] state) => Vectors.Dot(left, state.Plus(-1, saddle.AsSpan(0, n))) / Vectors.Dot(left, right);
            double[] start = saddle[..n].AddScaled(Math.CopySign(Nudge, Along(tail)), right);
            double step = (isForwards ? 1 : -1) * (duration - Math.Log(Nudge) / Math.Abs(point.Source.Spectrum[isForwards ? 0 : ^1].Real)) / Steps;
            return Orbit(state => field.RatesAt(At(state, offset)), start, step).Take(2 * Steps)
                .Select(state => (Vectors.Distance(state, saddle.AsSpan(0, n)), Along(state) / Along(tail)));
        }
        double away = 0.1 * OrbitShape.Diameter(point.Source);
        var returning = Manifold(0).Index().SkipWhile(step => step.Item.Distance < away);
        int closest = returning.Where(step => double.IsFinite(step.Item.Distance)).MinBy(step => step.Item.Distance).Index;
        return Newton(offset => [Manifold(offset[0]).ElementAt(closest).Splitting], [0]);
    }
}
