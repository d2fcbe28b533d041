using System.Numerics;

namespace Pacemaker;

/// <summary>A periodic orbit, stable or not.</summary>
public sealed class Cycle : ISolution
{
    /// <summary>A multiplier whose logarithm is smaller than this lies on the unit circle.</summary>
    internal const double Neutral = 1e-9;

    internal Cycle(CurvePoint source) => (Source, System) = (source, (OrbitSystem)source.System);

    /// <inheritdoc/>
    public Model Model => field ??= System.Field.ModelAt(Source.U).AsWritten();

    /// <summary>The period.</summary>
    public double Period => System.Duration(Source.U);

    /// <summary>The period in cycles of a periodic forcing: 1 for the harmonic response, more for a subharmonic, else null.</summary>
    public int? ForcingCycles => System.Field.Model.IsForced ? System.Turns(Source.U)[^1] : null;

    /// <summary>For each variable that is an angle, how often the cycle winds around it. It is negative for a falling angle.</summary>
    public NamedValues Turns
    {
        get
        {
            (ScaledField scaled, int[] turns) = (System.Field, System.Turns(Source.U));
            bool IsAngle(int i) => scaled.Turn(i) > 0 && scaled.Model.Variables[i] != StandardForm.Phase;
            int[] angles = [.. Enumerable.Range(0, turns.Length).Where(IsAngle)];
            return new NamedValues([.. angles.Select(i => scaled.Model.Variables[i])], [.. angles.Select(i => (double)turns[i])]);
        }
    }

    /// <summary>The Floquet multipliers but the trivial 1, by falling modulus. One too large for a double is about 1e304.</summary>
    public IReadOnlyList<Complex> Multipliers => Array.ConvertAll(LogMultipliers[..(Mesh.Dimension - 1)], logarithm =>
        Math.Exp(Math.Min(logarithm.Real, 700)) * new Complex(Math.Cos(logarithm.Imaginary), double.SinPi(logarithm.Imaginary / Math.PI)));

    /// <inheritdoc/>
    public bool IsStable => LeadingLogMultipliers[0].Real < -Neutral;

    /// <summary>The lowest value of each variable. An angle that winds takes every value of the turn around its initial one.</summary>
    public NamedValues Minimum => field ??= Extremes(-1);

    /// <summary>The highest value of each variable.</summary>
    public NamedValues Maximum => field ??= Extremes(1);

    /// <summary>Times from 0 to the period, close enough for a smooth plot.</summary>
    public IReadOnlyList<double> Times => field ??= Origin == 0
        ? System.PlotTimes(Source.U)
        : [0, .. System.PlotTimes(Source.U).Skip(1).Select(SinceOrigin).Where(time => time > 0).Order(), Period];

    internal CurvePoint Source { get; }

    internal OrbitSystem System { get; }

    internal TimeMesh Mesh => System.Mesh;

    /// <summary>"period-2 " for a response to two forcing cycles, "winding " round an angle, and otherwise nothing.</summary>
    internal string Sort => ForcingCycles is { } cycles ? $"period-{cycles} " : Turns.Span.ContainsAnyExcept(0) ? "winding " : "";

    /// <summary>The fraction of the mesh at which time is 0: its start, or where a cycle of the forcing first begins.</summary>
    private double Origin
    {
        get
        {
            int last = Mesh.Dimension - 1;
            double phase = ForcingCycles is null ? 0 : Source.U[Mesh.KnotIndex(last, 0)] / System.Field.Turn(last);
            return (Math.Ceiling(phase) - phase) / (ForcingCycles ?? 1);
        }
    }

    /// <summary>They cost as much as the cycle, and a plot needs none, so they are computed when first asked for.</summary>
    internal Complex[] LeadingLogMultipliers
    {
        get
        {
            lock (System.Field.Plain)
            {
                return Source.Spectrum;
            }
        }
    }

    /// <summary>With those far inside the unit circle right too.</summary>
    internal Complex[] LogMultipliers
    {
        get
        {
            lock (System.Field.Plain)
            {
                return field ??= Floquet.LogMultipliers(System, Source.U);
            }
        }
    }

    /// <summary>One variable at <see cref="Times"/>.</summary>
    public IReadOnlyList<double> this[string variable] => [.. Times.Select(time => At(time)[variable])];

    /// <summary>
    /// The state at any time. For a forced model that is the <c>t</c> of its equations, and otherwise time 0 falls anywhere on the cycle.
    /// An angle that winds runs on from turn to turn.
    /// </summary>
    public NamedValues At(double time)
    {
        double[] state = new double[Mesh.Dimension];
        System.Unrolled(Source.U)(Origin + time / Period, state);
        return System.Field.WrittenState(state, Source.U);
    }

    /// <summary>The phase response curve, by the adjoint.</summary>
    /// <exception cref="InputException">The cycle is unstable, so a kick does not come back to it, or is locked to a forcing.</exception>
    public PhaseResponse PhaseResponse()
    {
        if (ForcingCycles is not null)
        {
            const string Advice = "Take the cycle of the unforced model.";
            throw new InputException($"This cycle is locked to its forcing, so no kick shifts its phase for good. {Advice}");
        }
        lock (System.Field.Plain)
        {
            string fault = $"The cycle of period {Period.Show()} is not stable, so it has no phase response.";
            return IsStable ? new(this) : throw new InputException(fault);
        }
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        string swing = $"{Minimum.Names[0]} from {Minimum[0].Show()} to {Maximum[0].Show()}";
        return $"{(IsStable ? "Stable" : "Unstable")} {Sort}cycle of period {Period.Show()}, with {swing}";
    }

    /// <summary>A scaled variable at the knots over two periods, with time in periods.</summary>
    internal List<Reading> Course(int variable)
    {
        Reading[] once = [.. Mesh.Knots[..^1].Select((time, knot) => new Reading(time, OrbitShape.StateAt(Source, knot)[variable]))];
        return [.. once, .. once.Select(at => at with { Time = at.Time + 1 })];
    }

    /// <summary>The fraction of the period at which a variable is highest (sign 1) or lowest (-1), and its scaled value.</summary>
    internal (double Time, double Value) Extreme(int variable, int sign) => Extreme(Mesh, Source.U, variable, sign);

    private static (double Time, double Value) Extreme(TimeMesh mesh, double[] u, int variable, int sign)
    {
        double[] state = new double[mesh.Dimension];
        int first = mesh.Index(variable, 0, 0), best = 0;
        for (int k = 1; k < TimeMesh.NodeCount * mesh.Intervals; k++)
        {
            best = sign * u[first + k] > sign * u[first + best] ? k : best;
        }
        Shape shape = mesh.ShapeOf(u);
        double ValueAt(double time)
        {
            shape(time - Math.Floor(time), state);
            return state[variable];
        }
        int interval = best % mesh.Intervals;
        double time = mesh.Knots[interval] + TimeMesh.Nodes[best / mesh.Intervals] * mesh.Width(interval);
        // The vertices of ever narrower parabolas, in fractions of the interval.
        const double FirstReach = 0.2, LastReach = 1e-4, Narrowing = 6;
        for (double reach = FirstReach * mesh.Width(interval); reach > LastReach * mesh.Width(interval); reach /= Narrowing)
        {
            double before = ValueAt(time - reach), after = ValueAt(time + reach), curvature = before + after - 2 * ValueAt(time);
            time += sign * curvature < 0 ? reach * Math.Clamp((before - after) / (2 * curvature), -2, 2) : 0;
        }
        return (time - Math.Floor(time), ValueAt(time));
    }

    private double SinceOrigin(double time) => (time / Period - Origin + 1) % 1 * Period;

    private NamedValues Extremes(int sign)
    {
        (ScaledField scaled, int[] turns) = (System.Field, System.Turns(Source.U));
        double EndOfTurn(int i) => scaled.Model.InitialState[i] / scaled.Scales[i] + sign * scaled.Turn(i) / 2;
        double Scaled(int i) => turns[i] == 0 ? Extreme(i, sign).Value : EndOfTurn(i);
        NamedValues extremes = scaled.Model.WrittenState(scaled.Unscaled([.. Enumerable.Range(0, Mesh.Dimension).Select(Scaled)]));
        for (int i = scaled.Dimension; i < scaled.AllVariables; i++)
        {
            double value = Extreme(new TimeMesh(1, Mesh.Knots), System.RemovedAtNodes(Source.U, i), 0, sign).Value * scaled.SizeOf(i);
            extremes = extremes.With(extremes.Names.IndexOfName(scaled.Model.Totals[i - scaled.Dimension].Removed), value);
        }
        return extremes;
    }
}
