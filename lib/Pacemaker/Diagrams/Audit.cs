namespace Pacemaker;

/// <summary>
/// What was checked in a diagram, by tests other than those that found it. Whatever failed is among the diagram's warnings.
/// </summary>
public sealed class Audit
{
    private readonly AuditTally tally;
    private readonly string balance;
    private readonly string limits;

    internal Audit(int confirmedPoints, AuditTally tally, string balance, string limits) =>
        (ConfirmedPoints, this.tally, this.balance, this.limits) = (confirmedPoints, tally, balance, limits);

    /// <summary>How many points passed a second test. <see cref="SpecialPoint.Status"/> says which.</summary>
    public int ConfirmedPoints { get; }

    /// <summary>How many places that the search had not used were searched afresh.</summary>
    public int SearchedPlaces => tally.Places;

    /// <summary>How many branches or curves the search had missed and the audit added.</summary>
    public int Recovered => tally.Recovered;

    /// <summary>How many plain simulations were held against the diagram. The audit's line says what each came to.</summary>
    public int Runs => tally.Drawn + tally.Slow + tally.Simulated + tally.Escaped + tally.Unsettled;

    /// <inheritdoc/>
    public override string ToString()
    {
        string search = (SearchedPlaces, Recovered) switch
        {
            (0, _) => "the search was not audited",
            (_, 0) => $"fresh starts at {SearchedPlaces} further places added no branch",
            _ => $"fresh starts at {SearchedPlaces} further places added {Recovered} that had been missed",
        };
        (int Count, string Words)[] outcomes =
        [
            (tally.Drawn, "on drawn solutions"), (tally.Slow, "still settling beside one"), (tally.Simulated, "drawn as simulated"),
            (tally.Escaped, "escaped or out of bounds"), (tally.Unsettled, "warned of"),
        ];
        string counts = string.Join(", ", outcomes.Where(one => one.Count > 0).Select(one => $"{one.Count} {one.Words}"));
        string runs = Runs > 0 ? $"{Runs} runs: {counts}; " : "";
        return $"Checked: {runs}{ConfirmedPoints} point{(ConfirmedPoints == 1 ? "" : "s")} confirmed; {balance}; {search}.{limits}";
    }
}

/// <summary>The counts of an audit as it goes.</summary>
internal sealed class AuditTally
{
    public int Places { get; set; }

    public int Recovered { get; set; }

    /// <summary>The runs that lie on a drawn solution.</summary>
    public int Drawn { get; set; }

    /// <summary>The runs that had not settled, beside a drawn solution or a bifurcation.</summary>
    public int Slow { get; set; }

    public int Simulated { get; set; }

    public int Escaped { get; set; }

    /// <summary>The runs that are a warning.</summary>
    public int Unsettled { get; set; }

    /// <summary>
    /// The k-th of a sequence of fractions that fills the unit interval, or square, evenly and never meets a round value (Roberts
    /// 2018).
    /// </summary>
    public static (double X, double Y) Place(int k) => ((0.5 + (k + 1) * 0.7548776662466927) % 1, (0.5 + (k + 1) * 0.5698402909980532) % 1);
}
