using System.Numerics;

namespace Pacemaker.Solutions;

/// <summary>A solution of a defining system, with its unit tangent, its Newton iterations and the size of the last one.</summary>
internal sealed record CurvePoint(DefiningSystem System, double[] U, double[] Tangent, int Iterations = 0, double LastCorrection = 0)
{
    /// <summary>The same solution in the chart of the step that reached it. What no chart changes is not computed again.</summary>
    public CurvePoint? Reached { get; init; }

    public double[] Signature => field ??= Reached?.Signature ?? System.Signature(U);

    public Complex[] Spectrum => field ??= Reached?.Spectrum ?? System.Spectrum(U);

    public ScaledField Field => System.Field;

    /// <summary>The last free parameter, as a fraction of its range.</summary>
    public double Parameter => U[^1];

    public double ParameterRate => Tangent[^1];

    /// <summary>For an orbit, the logarithm of its duration, which comes just before the free parameters.</summary>
    public double LogPeriod => U[^(Field.FreeCount + 1)];

    public double LogPeriodRate => Tangent[^(Field.FreeCount + 1)];

    /// <summary>The free parameters, as fractions of their ranges.</summary>
    public ReadOnlySpan<double> Place => U.AsSpan(^Field.FreeCount..);

    public NamedValues Parameters => Field.ParametersAt(U);

    public CurvePoint Reversed() => this with { Tangent = Tangent.Times(-1) };

    /// <summary>The solution this far along the tangent, or back along it.</summary>
    public CurvePoint? Beside(double distance) => System.Correct(U.Plus(distance, Tangent), Tangent, 0.01 * Arc.Precision);

    /// <summary>How far one variable keeps inside its <see cref="StateBounds"/>, in its typical size. Negative outside them.</summary>
    public double Clearance(int variable) => Clearance(variable, Field.Model.BoundsOf(variable));

    /// <summary>Whether it keeps to the bounds that the model keeps by itself.</summary>
    public bool IsPhysical =>
        Field.Plain.Physical.Value.Index().All(bounds => Clearance(bounds.Index, bounds.Item) >= -System.StateError);

    private double Clearance(int variable, (double Low, double High) bounds)
    {
        (double low, double high) = bounds;
        (double lowest, double highest) = variable < Field.Dimension ? System.Extent(U, variable) : this.RemovedExtent(variable);
        double scale = Field.SizeOf(variable);
        return Math.Min(lowest - low / scale, high / scale - highest);
    }

    /// <summary>The variables that are outside their bounds by more than their error. A solution that lies on a bound is inside.</summary>
    public IEnumerable<int> Trespassers => Field.Model.Notes.Bounds.Count == 0
        ? []
        : Enumerable.Range(0, Field.AllVariables).Where(variable => Clearance(variable) < -System.StateError);

    public bool IsWithinBounds => !Trespassers.Any();
}
