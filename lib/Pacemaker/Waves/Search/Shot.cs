namespace Pacemaker;

/// <summary>How a shot ends.</summary>
public enum ShotOutcome
{
    /// <summary>It runs away on the side to which it was fired.</summary>
    Overshoots,

    /// <summary>It turns round and runs away on the other side.</summary>
    FallsBack,

    /// <summary>It comes back near rest, and starts a second spike.</summary>
    FiresAgain,

    /// <summary>It stays bounded, as when it spirals into the cell's saddle.</summary>
    IsTrapped,
}

/// <summary>A solution of the wave equations at a trial speed, followed backwards in ζ from the state ahead.</summary>
public sealed class Shot
{
    private readonly double[][] states;

    internal Shot(Model model, double speed, ShotOutcome outcome, string variable, double[] positions, double[][] states) =>
        (Model, Speed, Outcome, Variable, Positions, this.states) = (model, speed, outcome, variable, positions, states);

    /// <summary>The wave equations at this speed.</summary>
    public Model Model { get; }

    /// <summary>The trial speed.</summary>
    public double Speed { get; }

    /// <summary>How it ended.</summary>
    public ShotOutcome Outcome { get; }

    /// <summary>The values of ζ, falling.</summary>
    public IReadOnlyList<double> Positions { get; }

    /// <summary>The variable that diffuses.</summary>
    internal string Variable { get; }

    internal string Ending => Outcome switch
    {
        ShotOutcome.Overshoots => "overshoots",
        ShotOutcome.FallsBack => "falls back",
        ShotOutcome.FiresAgain => "fires again",
        _ => "is trapped",
    };

    /// <summary>A variable of <see cref="Model"/> at each position.</summary>
    public IReadOnlyList<double> this[string variable] => [.. states.Select(state => state[Model.VariableIndex(variable)])];

    /// <inheritdoc/>
    public override string ToString() => $"At speed {Speed.Show(10)} the shot {Ending}.";

    /// <summary>The same shot with ζ = 0 where a variable first passes a level, if it does.</summary>
    internal Shot CentredOn(string variable, double level)
    {
        IReadOnlyList<double> values = this[variable];
        int k = Enumerable.Range(1, values.Count - 1).FirstOrDefault(i => values[i - 1] < level != values[i] < level);
        double centre = k == 0 ? 0 : double.Lerp(Positions[k - 1], Positions[k], (level - values[k - 1]) / (values[k] - values[k - 1]));
        return new Shot(Model, Speed, Outcome, Variable, [.. Positions.Select(position => position - centre)], states);
    }
}
