namespace Pacemaker.PhasePlane;

/// <summary>The simulation from which a fast-slow analysis takes its trajectory, its ranges and the state of its fast subsystem.</summary>
internal sealed class FastSlowRun
{
    /// <summary>
    /// A range reaches this share of the trajectory's extent beyond it on each side, to show what lies just out of its way.
    /// </summary>
    private const double Margin = 0.4;

    /// <summary>A variable that moves by less than this share of the largest size that it has had is at rest.</summary>
    private const double AtRest = 1e-6;

    private readonly Model model;
    private readonly Trajectory whole;

    public FastSlowRun(Model model)
    {
        model.WithoutIdleTerms().RequireAutonomous("fast subsystem");
        double transient = model.Notes.Number("trans") ?? 0, total = model.Notes.Total;
        (this.model, whole) = (model, model.Simulate());
        Trajectory = whole.After(model.Notes.Start + (transient > 0 && transient < total ? transient : total / 2));
    }

    public Trajectory Trajectory { get; }

    /// <summary>The model at the end of the run, with these variables as parameters. Unlike <c>Hold</c>, this drops no other.</summary>
    public Model Frozen(params string[] variables)
    {
        Equations old = model.Equations;
        Definition[] rates = [.. old.Written.Where(rate => !variables.Contains(rate.Name))];
        Equations frozen = old.Cached(
            $"frozen {string.Join(' ', variables)}",
            () => new Equations(rates, [.. old.Parameters, .. variables], old.Quantities, old.Outputs));
        double[] Final(IEnumerable<string> names) => [.. names.Select(name => Trajectory.FinalState[name])];
        return new Model(frozen, [.. model.Parameters.Span, .. Final(variables)], Final(frozen.Variables), model.Notes);
    }

    /// <summary>The range that was given for a slow variable, or else the one that it covers.</summary>
    public ParameterRange RangeOf(string slow, (double Low, double High)? given) => given is var (low, high)
        ? ParameterRange.Vary(slow, low, high)
        : Around(slow, Trajectory[slow], keepsSign: true)
            ?? throw new InputException($"In {model.Name}, {slow} comes to rest, so give its range, as in (0, 1).");

    /// <summary>A range around some values of a variable; null if they are all but equal.</summary>
    public ParameterRange? Around(string variable, IReadOnlyList<double> values, bool keepsSign = false)
    {
        (double low, double high) = (values.Min(), values.Max());
        double margin = Margin * (high - low);
        // A concentration or a gate has no meaning below zero.
        double lowest = low > 0 && keepsSign ? Math.Max(low - margin, Margin * low) : low - margin;
        double size = values.Concat(whole[variable]).Max(Math.Abs);
        return high - low > AtRest * size ? ParameterRange.Vary(variable, lowest, high + margin) : null;
    }
}
