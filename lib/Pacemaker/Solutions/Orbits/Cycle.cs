using System.Numerics;

namespace Pacemaker;

/// <summary>A periodic orbit, stable or not.</summary>
public sealed class Cycle : ISolution
{
    /// <summary>A multiplier whose logarithm is smaller than this lies on the unit circle.</summary>
    internal const double Neutral = 1e-9;

    internal Cycle(CurvePoint source) => (Source, System) = (source, (OrbitSystem)source.System);

    /// <inheritdoc/>
    public Model Model => field ??= System.Field.ModelAt(Source.U);

    /// <summary>The period.</summary>
    public double Period => System.Duration(Source.U);

    /// <summary>The Floquet multipliers other than the trivial 1, by falling modulus. One beyond the range of a double is given as about 1e304.</summary>
    public IReadOnlyList<Complex> Multipliers => Array.ConvertAll(LogMultipliers, logarithm =>
        Math.Exp(Math.Min(logarithm.Real, 700)) * new Complex(Math.Cos(logarithm.Imaginary), double.SinPi(logarithm.Imaginary / Math.PI)));

    /// <inheritdoc/>
    public bool IsStable => LogMultipliers[0].Real < -Neutral;

    /// <summary>The lowest value of each variable.</summary>
    public NamedValues Minimum => field ??= Extremes(-1);

    /// <summary>The highest value of each variable.</summary>
    public NamedValues Maximum => field ??= Extremes(1);

    /// <summary>Times from 0 to the period, close enough for a smooth plot.</summary>
    public IReadOnlyList<double> Times => field ??= System.PlotTimes(Source.U);

    internal CurvePoint Source { get; }

    internal OrbitSystem System { get; }

    internal TimeMesh Mesh => System.Mesh;

    /// <summary>They cost as much as the cycle, and a plot needs none, so they are computed when first asked for.</summary>
    internal Complex[] LogMultipliers
    {
        get
        {
            lock (System.Field.Plain)
            {
                return Source.Spectrum;
            }
        }
    }

    /// <summary>One variable at <see cref="Times"/>.</summary>
    public IReadOnlyList<double> this[string variable] => [.. Times.Select(time => At(time)[variable])];

    /// <summary>The state at any time. Where on the cycle time 0 falls is arbitrary.</summary>
    public NamedValues At(double time) => System.StateAt(Source.U, time / Period - Math.Floor(time / Period));

    /// <summary>The phase response curve, by the adjoint.</summary>
    /// <exception cref="InputException">The cycle is unstable, so a kick does not come back to it.</exception>
    public PhaseResponse PhaseResponse()
    {
        lock (System.Field.Plain)
        {
            return IsStable ? new(this) : throw new InputException($"The cycle of period {Period.Show()} is not stable, so it has no phase response.");
        }
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"{(IsStable ? "Stable" : "Unstable")} cycle of period {Period.Show()}, with {Minimum.Names[0]} from {Minimum[0].Show()} to {Maximum[0].Show()}";

    /// <summary>The fraction of the period at which a variable is highest (sign 1) or lowest (sign -1), and its scaled value there.</summary>
    internal (double Time, double Value) Extreme(int variable, int sign)
    {
        double[] u = Source.U, state = new double[Mesh.Dimension];
        int first = Mesh.Index(variable, 0, 0), best = 0;
        for (int k = 1; k < TimeMesh.NodeCount * Mesh.Intervals; k++)
        {
            best = sign * u[first + k] > sign * u[first + best] ? k : best;
        }
        Shape shape = Mesh.ShapeOf(u);
        double ValueAt(double time)
        {
            shape(time - Math.Floor(time), state);
            return state[variable];
        }
        int interval = best % Mesh.Intervals;
        double time = Mesh.Knots[interval] + TimeMesh.Nodes[best / Mesh.Intervals] * Mesh.Width(interval);
        for (double reach = 0.2 * Mesh.Width(interval); reach > 1e-4 * Mesh.Width(interval); reach /= 6)
        {
            double before = ValueAt(time - reach), after = ValueAt(time + reach), curvature = before + after - 2 * ValueAt(time);
            time += sign * curvature < 0 ? reach * Math.Clamp((before - after) / (2 * curvature), -2, 2) : 0;
        }
        return (time - Math.Floor(time), ValueAt(time));
    }

    private NamedValues Extremes(int sign) =>
        new(System.Field.Model.Variables, System.Field.Unscaled([.. Enumerable.Range(0, Mesh.Dimension).Select(i => Extreme(i, sign).Value)]));
}
