namespace Pacemaker;

/// <summary>What was checked in a diagram, by tests other than those that found it. Whatever failed is among the diagram's warnings.</summary>
public sealed class Audit
{
    private readonly string balance;
    private readonly string limits;

    internal Audit(int confirmedPoints, AuditTally tally, string balance, string limits) =>
        (ConfirmedPoints, SearchedPlaces, Recovered, this.balance, this.limits) = (confirmedPoints, tally.Places, tally.Recovered, balance, limits);

    /// <summary>How many labelled points passed their second test. One that did not has no label.</summary>
    public int ConfirmedPoints { get; }

    /// <summary>How many places that the search had not used were searched afresh.</summary>
    public int SearchedPlaces { get; }

    /// <summary>How many branches or curves the search had missed and the audit added.</summary>
    public int Recovered { get; }

    /// <inheritdoc/>
    public override string ToString()
    {
        string search = (SearchedPlaces, Recovered) switch
        {
            (0, _) => "the search was not audited",
            (_, 0) => $"a fresh search at {SearchedPlaces} further places found nothing new",
            _ => $"a fresh search at {SearchedPlaces} further places added {Recovered} that had been missed",
        };
        return $"Checked: {ConfirmedPoints} point{(ConfirmedPoints == 1 ? "" : "s")} confirmed; {balance}; {search}.{limits}";
    }
}

/// <summary>The counts of an audit as it goes.</summary>
internal sealed class AuditTally
{
    public int Places { get; set; }

    public int Recovered { get; set; }

    /// <summary>The k-th of a sequence of fractions that fills the unit interval, or square, evenly and never meets a round value (Roberts 2018).</summary>
    public static (double X, double Y) Place(int k) => ((0.5 + (k + 1) * 0.7548776662466927) % 1, (0.5 + (k + 1) * 0.5698402909980532) % 1);
}
