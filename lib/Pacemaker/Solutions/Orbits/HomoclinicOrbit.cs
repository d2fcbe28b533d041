namespace Pacemaker;

/// <summary>An orbit that leaves a saddle and returns to it, cut off where it is so near that the rest is a pure exponential.</summary>
public sealed class HomoclinicOrbit
{
    private readonly CurvePoint source;
    private readonly OrbitSystem system;

    internal HomoclinicOrbit(CurvePoint source)
    {
        this.source = source;
        system = (OrbitSystem)source.System;
        Times = system.PlotTimes(source.U);
    }

    /// <summary>The model, at the parameter values of this orbit.</summary>
    public Model Model => system.Field.ModelAt(source.U).AsWritten();

    /// <summary>Times from 0, close enough for a smooth plot.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>One variable at <see cref="Times"/>.</summary>
    public IReadOnlyList<double> this[string variable] => [.. Times.Select(time => At(time)[variable])];

    /// <summary>The state at a time. Outside <see cref="Times"/> it is that of the nearer end.</summary>
    public NamedValues At(double time) => system.StateAt(source.U, Math.Clamp(time / Times[^1], 0, 1));

    /// <inheritdoc/>
    public override string ToString() => $"Homoclinic orbit over a time of {Times[^1].Show()}, from {At(0)}";
}
