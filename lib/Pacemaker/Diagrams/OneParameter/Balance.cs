namespace Pacemaker.Diagramming;

/// <summary>Checks the books of a branch: across each label, the number of unstable directions must change as its kind demands.</summary>
internal static class Balance
{
    /// <summary>False if it had to warn.</summary>
    public static bool Check(SolutionCurve branch, WarningLog log)
    {
        bool balances = true;
        Segment[] segments = [.. branch.Segments()];
        foreach ((Segment before, Segment after) in segments.Zip(segments.Skip(1)))
        {
            int? change = before.UnstableDirections - after.UnstableDirections;
            if (before.To.Point is { } point && change is not null && !Explains(point.Kind, Math.Abs(change.Value)))
            {
                string text = $"The stability on the two sides of the {point.Kind} at {WarningLog.Place} does not differ as it should, "
                    + "so a point nearby may be missing.";
                log.Add(WarningKind.Missing, text, point.Parameters);
                balances = false;
            }
        }
        return balances;
    }

    /// <summary>Symmetry can double a change. The side branch of a pitchfork has none.</summary>
    private static bool Explains(Bifurcation kind, int change) => kind switch
    {
        Bifurcation.BP => true,
        Bifurcation.HB or Bifurcation.NS => change > 0 && change % 2 == 0,
        _ => change > 0,
    };
}
